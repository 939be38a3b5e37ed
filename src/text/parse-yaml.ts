import { isAlias, isMap, isScalar, isSeq, LineCounter, type Node, type Scalar } from 'yaml';
import { type At, compose, refuseTooManyTokens, tokensOf, tooDeep } from './compose-yaml.js';
import { type Diagnostic, errorAt, InputError, type SourcePosition } from './diagnostic.js';
import { parseNumber } from './number.js';
import { throwProblems } from './problems.js';
import { YAML_LIMITS, type YamlLimits } from './yaml-limits.js';

/** The keys and indexes that lead from the top of a file to one value. */
export type YamlPath = readonly PropertyKey[];

/** A YAML or JSON file as plain data that still knows where each value stood. */
export interface ParsedYaml<T = unknown> {
  readonly data: T;
  /** Where the value begins, or its key. For a path that the file lacks, the nearest place on the way there. */
  positionOf(path: YamlPath, part?: 'key' | 'value'): SourcePosition;
  /** A scalar as it was typed: `007` for what was read as the number 7. */
  textOf(path: YamlPath): string | undefined;
  /** A scalar's tag, such as `!degrees`. */
  tagOf(path: YamlPath): string | undefined;
}

/** A value, with the offsets of its text and of everything in it. */
interface Located {
  readonly value: unknown;
  readonly offset: number;
  readonly text?: string;
  readonly tag?: string;
  readonly entries?: Map<string, Entry>;
  readonly count: number;
  readonly depth: number;
}

interface Entry {
  readonly keyOffset: number;
  readonly located: Located;
}

/** A line's indentation and key. Text copied from a web page has no-break spaces there, which YAML takes for letters. */
const LINE_START = /^[ \u00A0-]*(?:[\w.]{1,200}:[ \u00A0]*)?/gm;

const ADVICE: Record<string, string> = {
  TAB_AS_INDENT: 'YAML does not allow tabs for indentation. Use spaces.',
  BLOCK_AS_IMPLICIT_KEY: 'A key cannot begin here. Check the indentation, and put quotes around text that holds ": ".',
};

/**
 * Reads YAML 1.2, with merge keys, whatever version the file declares: `7:05` and `no` are text. With `yesAndNo`,
 * unquoted `yes`, `no`, `on` and `off` are truth values, as in the files that Python reads. With `lastKeyWins`, a
 * key may be set twice, as Python allows too.
 */
export function parseYaml(
  text: string,
  file: string,
  limits: YamlLimits = YAML_LIMITS,
  { yesAndNo = false, lastKeyWins = false } = {},
): ParsedYaml {
  if (text.length > limits.size) {
    throw InputError.at({ file }, 'too-large', `The file has more than ${limits.size} characters. Split it.`);
  }
  const lines = new LineCounter();
  const at = (offset: number): SourcePosition => {
    const { line, col } = lines.linePos(offset);
    return { file, line, column: col };
  };
  const clean = text
    .replace(/^\uFEFF/, '')
    .replace(/\r(?!\n)/g, '\n')
    .replace(LINE_START, (start) => start.replaceAll('\u00A0', ' '));
  refuseTooManyTokens(clean, file, limits);
  const { documents, errors } = compose(tokensOf(clean, lines, limits, at), clean.length);
  if (errors.length > 0) {
    // One slip makes the parser stumble over all that follows it, so only the first is worth reading.
    const { code, message, offset } = errors.reduce((a, b) => (b.offset < a.offset ? b : a));
    const advice = clean.startsWith('```', offset) ? 'This is a Markdown code fence. Remove its lines.' : ADVICE[code];
    throw InputError.at(at(offset), 'bad-yaml', advice ?? `${message.replace(/\.$/, '')}.`);
  }
  const filled = documents.filter(({ contents }) => contents && !(isScalar(contents) && contents.source === ''));
  if (filled.length > 1) {
    throw InputError.at(at(filled[1].range[0]), 'bad-yaml', 'A second document begins here. Remove the "---".');
  }
  const root = locate(filled[0]?.contents, limits, at, { yesAndNo, lastKeyWins });

  function follow(path: YamlPath): Entry & { whole: boolean } {
    let entry: Entry = { keyOffset: root.offset, located: root };
    for (const key of path) {
      const next = entry.located.entries?.get(String(key));
      if (!next) return { ...entry, whole: false };
      entry = next;
    }
    return { ...entry, whole: true };
  }
  return {
    data: root.value,
    positionOf(path, part = 'value') {
      const { keyOffset, located, whole } = follow(path);
      return at(whole && part === 'value' && located.text !== '' ? located.offset : keyOffset);
    },
    textOf(path) {
      const { located, whole } = follow(path);
      return whole ? located.text : undefined;
    },
    tagOf: (path) => follow(path).located.tag,
  };
}

/** Throws if the file's top-level `version` is above this one. Its other keys may then mean anything. */
export function refuseNewerVersion({ textOf, positionOf }: ParsedYaml, version: number): void {
  const stated = parseNumber(textOf(['version']) ?? '');
  if (stated === undefined || stated <= version) return;
  const message = `The file has version ${stated}, and this release reads up to ${version}. Update missiontree.`;
  throw InputError.at(positionOf(['version']), 'newer-format', message);
}

function asTruth({ type, tag, value }: Scalar): unknown {
  if (type !== 'PLAIN' || tag || !/^(?:[Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF)$/.test(String(value))) return value;
  return /^(?:yes|on)$/i.test(String(value));
}

/** The library's own conversion searches the document for each alias and each key; this one is linear. */
function locate(
  root: Node | null | undefined,
  limits: YamlLimits,
  at: At,
  { yesAndNo, lastKeyWins }: Record<'yesAndNo' | 'lastKeyWins', boolean>,
): Located {
  const anchors = new Map<string, Located>();
  const problems: Diagnostic[] = [];
  let aliased = 0;

  function visit(node: unknown, near: number): Located {
    const offset = (node as Node | null)?.range?.[0] ?? near;
    if (isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target) {
        const message = `No complete value above has the anchor &${node.source}. If "*${node.source}" is text, quote it.`;
        throw InputError.at(at(offset), 'bad-yaml', message);
      }
      aliased += target.count;
      if (aliased <= limits.aliasedValues) return target;
      const message = `Aliases repeat more than ${limits.aliasedValues} values. Use fewer of them.`;
      throw InputError.at(at(offset), 'too-large', message);
    }
    let located: Located = { value: null, offset, text: '', count: 1, depth: 0 };
    if (isScalar(node))
      located = { ...located, value: yesAndNo ? asTruth(node) : node.value, text: node.source, tag: node.tag };
    else if (isSeq(node)) {
      const items = node.items.map((item) => visit(item, offset));
      const entries = new Map(items.map((item, index) => [String(index), { keyOffset: item.offset, located: item }]));
      const values = items.map((item) => item.value);
      located = collection(values, offset, entries);
    } else if (isMap(node)) {
      const entries = entriesOf(node.items, offset);
      located = collection(Object.fromEntries([...entries].map(([key, e]) => [key, e.located.value])), offset, entries);
    }
    const anchor = (node as Node | null)?.anchor;
    if (anchor) anchors.set(anchor, located);
    return located;
  }

  function collection(value: unknown, offset: number, entries: Map<string, Entry>): Located {
    let [count, depth] = [1, 1];
    for (const { located } of entries.values()) {
      count += located.count;
      depth = Math.max(depth, located.depth + 1);
    }
    if (depth > limits.nesting) throw tooDeep(at(offset), limits);
    return { value, offset, entries, count, depth };
  }

  function entriesOf(pairs: readonly { key: unknown; value: unknown }[], offset: number): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    const own = new Map<string, number>();
    for (const pair of pairs) {
      const { text: key, offset: keyOffset } = visit(pair.key, offset);
      const located = visit(pair.value, keyOffset);
      const refuse = (code: string, message: string) => problems.push(errorAt(at(keyOffset), code, message));
      if (key === undefined) refuse('bad-yaml', 'A key must be plain text, not a list or a map.');
      else if (key === '__proto__') refuse('bad-yaml', '"__proto__" cannot be a key. Choose another name.');
      else if (key === '<<') {
        const sources = Array.isArray(located.value) ? [...(located.entries?.values() ?? [])] : [{ located }];
        for (const { located: source } of sources) {
          if (!source.entries || Array.isArray(source.value)) refuse('bad-yaml', '"<<" merges maps only.');
          else for (const [name, entry] of source.entries) if (!entries.has(name)) entries.set(name, entry);
        }
      } else if (own.has(key) && !lastKeyWins) {
        refuse('duplicate-key', `"${key}" is already set on line ${at(own.get(key) ?? 0).line}. Remove one of them.`);
      } else {
        own.set(key, keyOffset);
        entries.set(key, { keyOffset, located });
      }
    }
    return entries;
  }

  const located = visit(root, 0);
  throwProblems(problems);
  return located;
}
