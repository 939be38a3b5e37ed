import { readText } from '../../platform/read-file.js';
import { InputError } from '../../text/diagnostic.js';
import { type ParsedYaml, parseYaml, type YamlPath } from '../../text/parse-yaml.js';
import { YAML_LIMITS } from '../../text/yaml-limits.js';
import { BUILT_INS } from './python/builtins.js';
import { compileExpression } from './python/expression.js';
import { spend } from './python/meter.js';
import { ExpressionError, floatOf, parseNumeral, type Value } from './python/value.js';

/** xacro's tags for units, and what each is in radians or metres. */
const UNITS = new Map([
  ['!radians', 1],
  ['!degrees', Math.PI / 180],
  ['!meters', 1],
  ['!millimeters', 0.001],
  ['!foot', 0.3048],
  ['!inches', 0.0254],
]);

/** A YAML file as `xacro.load_yaml` reads it, and where its values stand. */
export function loadYaml(file: string): { value: Value } & Pick<ParsedYaml, 'positionOf'> {
  const text = readText(file, { maxBytes: YAML_LIMITS.size });
  spend(text.length);
  const { data, textOf, tagOf, positionOf } = parseYaml(text, file, YAML_LIMITS, { yesAndNo: true, lastKeyWins: true });

  const inUnit = (tag: string, path: YamlPath): number => {
    try {
      const unit = UNITS.get(tag);
      if (unit === undefined) throw new ExpressionError(`Use one of ${[...UNITS.keys()].join(', ')}.`);
      return unit * floatOf(compileExpression(textOf(path) ?? '')(BUILT_INS));
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      throw InputError.at(
        positionOf(path),
        'bad-yaml',
        `The value with the tag ${tag} cannot be read. ${error.message}`,
      );
    }
  };

  const convert = (item: unknown, path: YamlPath): Value => {
    spend(1);
    if (Array.isArray(item)) return item.map((inner, i) => convert(inner, [...path, i]));
    if (typeof item === 'object' && item !== null) {
      const keyOf = (key: string): Value => (/^-?\d{1,15}$/.test(key) ? BigInt(key) : key);
      return new Map(Object.entries(item).map(([key, inner]) => [keyOf(key), convert(inner, [...path, key])]));
    }
    const tag = tagOf(path);
    if (tag?.startsWith('!')) return inUnit(tag, path);
    return typeof item === 'number' ? (parseNumeral(textOf(path) ?? '') ?? item) : (item as Value);
  };
  return { value: convert(data, []), positionOf };
}
