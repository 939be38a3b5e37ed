import { type Diagnostic, type SourcePosition, warningAt } from '../../text/diagnostic.js';
import { attributeOf, type FormatVersion, type NodeDefinition, nodesOf } from '../../tree/definition.js';
import type { MissionDocument } from '../read-document.js';

/** Something in a file that only some versions have. */
interface Clue {
  readonly versions: readonly FormatVersion[];
  readonly what: string;
  readonly position: SourcePosition;
}

type ClueTable = readonly (readonly [RegExp, ...FormatVersion[]])[];

const NODE_CLUES: ClueTable = [
  [/^(?:FallbackStar|ParallelNode)$/, 2],
  [/^SubTreePlus$/, 3],
  [/^(?:SequenceWithMemory|AsyncSequence|AsyncFallback|ParallelAll)$/, 4],
  [/^(?:SequenceStar|RetryUntilSuccesful|BlackboardCheck(?:Int|Double|String))$/, 2, 3],
  [/^(?:Reactive(?:Sequence|Fallback)|RetryUntilSuccessful|Parallel|IfThenElse|WhileDoElse|Switch\d)$/, 3, 4],
  [/^(?:KeepRunningUntilFailure|Delay)$/, 3, 4],
];

/** Matched against `Type attribute`. */
const ATTRIBUTE_CLUES: ClueTable = [
  [/^(?:SequenceStar reset_on_failure|(?:SetBlackboard|BlackboardCheck\w+) key)$/, 2],
  [/^(?:SubTree __shared_blackboard|SubTree __autoremap|Parallel \w*threshold|BlackboardCheck\w+ value_A)$/, 3],
  [/^(?:Parallel \w+_count|SubTree _autoremap|Script code|ScriptCondition code|Precondition if)$/, 4],
  [/ _(?:failureIf|successIf|skipIf|while|onHalted|onFailure|onSuccess|post)$/, 4],
  [/^SetBlackboard output_key$/, 3, 4],
];

const VALUE_CLUES: ClueTable = [
  [/^\$\{[^{}]+\}$/, 2, 3],
  [/^\{(?:@[^{}]+|=)\}$/, 4],
  [/^\{[^{}]+\}$/, 3, 4],
];

/** Version 4 has these, but a project of version 3 may have had its own: they count only when nothing else does. */
const WEAK_CLUES_OF_4 =
  /^(?:Sleep msec|RunOnce then_skip|UnsetBlackboard key|Loop(?:Int|Bool|Double|String) queue|\w+Updated? entry)$/;

/**
 * The version of a file that has no mark: `assumed`, unless the file uses something that only another version has.
 * Warns if the file would mean something else in another version that it could be.
 *
 * @param includer The version of the file that includes this one. One program reads both, so it is no guess.
 */
export function detectFormat(
  document: MissionDocument,
  includer: FormatVersion | undefined,
  diagnostics: Diagnostic[],
): FormatVersion {
  const nodes = document.trees.flatMap(({ root }) => nodesOf(root));
  const clues = cluesIn(nodes);
  const only = ([4, 3, 2] as const).flatMap((version) => clues.get(`${version}`) ?? []);
  if (only.length > 1) diagnostics.push(mixed(only[0], only[1]));
  if (only.length > 0) return only[0].versions[0];

  const isOld = clues.has('2,3');
  const isNew =
    clues.has('3,4') || document.models.some(({ ports }) => ports.some((port) => port.direction !== 'inout'));
  if (includer && !(includer === 4 && isOld) && !(includer === 2 && isNew)) return includer;
  if (!isOld && hasWeakClue(nodes, document)) return 4;
  const doubt = isOld ? !isNew && differenceFrom2(nodes) : differenceFrom4(nodes);
  if (doubt) diagnostics.push(doubt);
  return 3;
}

/** The first clue for each set of versions. */
function cluesIn(nodes: readonly NodeDefinition[]): Map<string, Clue> {
  const clues = new Map<string, Clue>();
  const note = (table: ClueTable, what: string, position: SourcePosition): void => {
    const [, ...versions] = table.find(([pattern]) => pattern.test(what)) ?? [];
    if (versions.length > 0 && !clues.has(`${versions}`)) clues.set(`${versions}`, { versions, what, position });
  };
  for (const { type, attributes, position } of nodes) {
    note(NODE_CLUES, type, position);
    for (const { name, value, position } of attributes) {
      note(ATTRIBUTE_CLUES, `${type} ${name}`, position);
      note(VALUE_CLUES, value, position);
    }
  }
  return clues;
}

function hasWeakClue(nodes: readonly NodeDefinition[], { models }: MissionDocument): boolean {
  const modelled = new Set(models.map(({ type }) => type));
  return nodes.some(
    ({ type, attributes }) =>
      !modelled.has(type) && attributes.some(({ name }) => WEAK_CLUES_OF_4.test(`${type} ${name}`)),
  );
}

function mixed(newer: Clue, older: Clue): Diagnostic {
  const [version] = newer.versions;
  const message =
    `"${older.what}" is from version ${older.versions}, but "${newer.what}" on line ${newer.position.line} is from ` +
    `version ${version}. The file is read as version ${version}. Settle it with --format.`;
  return warningAt(older.position, 'ambiguous-format', message);
}

function differenceFrom2(nodes: readonly NodeDefinition[]): Diagnostic | undefined {
  for (const { type, children, position } of nodes) {
    if (type === 'SubTree') return doubt(position, 2, 'this subtree has its own blackboard', "it shares its caller's");
    if (children.length < 2) continue;
    if (type === 'SequenceStar') {
      return doubt(position, 2, 'SequenceStar goes on from a child that failed', 'it starts again from the first');
    }
    if (type === 'Sequence' || type === 'Fallback') {
      return doubt(position, 2, `${type} stays with a running child`, 'it starts from the first child at every tick');
    }
  }
  return undefined;
}

function differenceFrom4(nodes: readonly NodeDefinition[]): Diagnostic | undefined {
  for (const node of nodes) {
    if (node.type !== 'SubTree') continue;
    const id = attributeOf(node, 'ID');
    const bare = node.attributes.find((port) => port !== id && port.name[0] !== '_' && /^[^{]/.test(port.value));
    if (!bare) continue;
    const { name, value, position } = bare;
    return doubt(position, 4, `${name}="${value}" links to the key "${value}"`, `it passes the text "${value}"`);
  }
  return undefined;
}

function doubt(position: SourcePosition, other: FormatVersion, here: string, there: string): Diagnostic {
  const message =
    `The file has no version mark and is read as version 3, where ${here}. In version ${other}, ${there}. ` +
    `Settle it with --format 3 or --format ${other}, or with BTCPP_format on <root>.`;
  return warningAt(position, 'ambiguous-format', message);
}
