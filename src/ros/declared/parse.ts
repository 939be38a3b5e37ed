import type { Plugin } from '../../mission/executor.js';
import type { RehearsedPlugin } from '../../rehearsal/plugin.js';
import { type Diagnostic, errorAt, messageOf } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { hasEnoughProblems, throwProblems } from '../../text/problems.js';
import { parseYamlAs } from '../../text/read-yaml.js';
import { didYouMean } from '../../text/suggest.js';
import type { NodeType } from '../../tree/node-type.js';
import { convert } from '../../tree/ports/port-type.js';
import { needing } from '../leaves/ports.js';
import { fullTypeName } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { type DeclaredNode, defineDeclared } from './define.js';
import { fitToRos, type Report } from './fit.js';
import { type Declaration, declarationsSchema, KEYS_OF, KINDS, type Kind, PORT_TYPES } from './schema.js';
import { inputFields, portsIn, TEMPLATE_KEYS } from './templates.js';

const KIND_NAMES = Object.keys(KINDS) as Kind[];

function isGiven(value: unknown): boolean {
  return value !== undefined && (typeof value !== 'object' || Object.keys(value ?? {}).length > 0);
}

function checkKeys(declaration: Declaration, kind: Kind, report: Report): void {
  for (const [key, value] of Object.entries(declaration)) {
    if (!isGiven(value) || [kind, 'description', 'inputs', ...KEYS_OF[kind]].includes(key)) continue;
    const advice = key === 'server' || key === 'topic' ? ` Write "${KINDS[kind].nameKey}".` : '';
    report([key], 'misplaced-key', `"${key}" means nothing next to "${kind}".${advice}`);
  }
}

function checkPorts(declaration: Declaration, kind: Kind, report: Report): void {
  const { inputs, outputs, feedback } = declaration;
  for (const key of TEMPLATE_KEYS) {
    for (const port of portsIn(declaration[key]).filter((name) => !Object.hasOwn(inputs, name))) {
      const advice = didYouMean(port, Object.keys(inputs), 'Add it to "inputs".');
      report([key], 'unknown-port', `There is no input "${port}".${advice}`);
    }
  }
  for (const key of ['above', 'below'] as const) {
    const bound = declaration[key];
    const isWrong = typeof bound === 'string' && portsIn(bound).length === 0 && parseNumber(bound) === undefined;
    if (isWrong) report([key], 'bad-value', `"${bound}" is not a number. Write it like 1.5, or "{port}".`);
  }
  for (const [port, { type, default: fallback }] of Object.entries(inputs)) {
    if (Object.hasOwn(outputs, port) || Object.hasOwn(feedback, port)) {
      report(['inputs', port], 'duplicate-port', `"${port}" is an output too. Rename one, and give it a "field".`);
    }
    try {
      if (fallback !== undefined) convert<unknown>(PORT_TYPES[type], fallback);
    } catch (error) {
      report(['inputs', port, 'default'], 'bad-value', messageOf(error));
    }
  }
  for (const [port] of KEYS_OF[kind].includes('fields') ? [] : inputFields(declaration)) {
    const advice = `Use it in a setting, as in below: "{${port}}", or give it "field: none".`;
    report(['inputs', port], 'unused-port', `Nothing reads the input "${port}". ${advice}`);
  }
}

function checked(name: string, declaration: Declaration, report: Report): DeclaredNode | undefined {
  const [kind, second] = KIND_NAMES.filter((each) => declaration[each] !== undefined);
  if (!kind || second) {
    report(
      second ? [second] : [],
      'one-kind',
      `${name} needs exactly one of ${KIND_NAMES.join(', ')}, with a ROS type.`,
    );
    return undefined;
  }
  checkKeys(declaration, kind, report);
  checkPorts(declaration, kind, report);
  try {
    return { ...declaration, name, kind, type: fullTypeName(`${declaration[kind]}`, KINDS[kind].interface) };
  } catch (error) {
    report([kind], 'unknown-type', messageOf(error));
    return undefined;
  }
}

/** See `readRosNodes`. */
export function parseRosNodes(text: string, { file, ros }: { file: string; ros?: RosNode }): Plugin {
  const { data, positionOf, textOf } = parseYamlAs(text, declarationsSchema, { file, version: 1 });
  const problems: Diagnostic[] = [];
  const reporter =
    (name: string): Report =>
    (path, code, message) =>
      problems.push(errorAt(positionOf(['nodes', name, ...path], 'key'), code, message));
  const refuseIfProblems = (): void => throwProblems(problems.splice(0));
  /** `007` is not 7 until a field or a port says that it is a number. */
  const asTyped = <T>(value: T, ...path: string[]): T | string => {
    const typed = typeof value === 'number' ? textOf(['nodes', ...path]) : undefined;
    return typed !== undefined && parseNumber(typed) !== undefined && typed !== `${value}` ? typed : value;
  };

  const declared = Object.entries(data.nodes).flatMap(([name, declaration]) => {
    if (hasEnoughProblems(problems)) return [];
    const { fields, inputs } = declaration;
    declaration.equals = asTyped(declaration.equals, name, 'equals');
    for (const path of Object.keys(fields)) fields[path] = asTyped(fields[path], name, 'fields', path);
    for (const [port, input] of Object.entries(inputs))
      input.default = asTyped(input.default, name, 'inputs', port, 'default');
    return checked(name, declaration, reporter(name)) ?? [];
  });
  refuseIfProblems();
  const nodes = declared.flatMap((node): NodeType[] => {
    try {
      return [defineDeclared(node, needing(ros))];
    } catch (error) {
      reporter(node.name)([], 'bad-name', messageOf(error));
      return [];
    }
  });
  refuseIfProblems();

  const plugin: RehearsedPlugin = {
    name: `ros nodes of ${file}`,
    nodes,
    standIns: nodes,
    setup() {
      if (ros) for (const node of declared) fitToRos(ros, node, reporter(node.name));
      refuseIfProblems();
    },
  };
  return plugin;
}
