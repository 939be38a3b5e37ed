import { warningAt } from '../../text/diagnostic.js';
import { builtinName } from '../../tree/builtins.js';
import type { Blueprint } from '../../tree/compile/blueprint.js';
import { legacyNodes } from '../../tree/legacy/index.js';
import { type CheckContext, constantOf, nameOf } from './check-context.js';
import { checkDeadBranches } from './dead-branches.js';
import { checkMixedLogic } from './mixed-logic.js';
import { Chance, Foresight, goesOnAt } from './outcomes.js';
import { checkOverlaps } from './overlaps.js';

/** Reports dead branches, and arrangements of nodes that do something else than they seem to. */
export function checkControlFlow(roots: Iterable<Blueprint>, context: CheckContext): void {
  const foresight = new Foresight(context.descriptions);
  // A subtree is walked again only to learn that it can be halted.
  const walked = new Map<Blueprint, boolean>();
  const walk = (node: Blueprint, halter: Blueprint | undefined): void => {
    checkDeadBranches(node, foresight, context);
    checkRestarts(node, foresight, context);
    checkOverlaps(node, foresight, context);
    checkCleanup(node, foresight, context);
    checkMixedLogic(node, context);
    if (halter) checkPrecondition(node, halter, foresight, context);
    const halts =
      node.type.reactive || node.type.parallel || node.scripts?._while || builtinName(node.type) === 'Timeout';
    for (const child of node.children) (node.call ? walkTree : walk)(child, halts ? node : halter);
  };
  const walkTree = (root: Blueprint, halter: Blueprint | undefined): void => {
    if (walked.has(root) && (walked.get(root) || !halter)) return;
    walked.set(root, halter !== undefined);
    walk(root, halter);
  };
  for (const root of roots) walkTree(root, undefined);
}

/** Under a reactive control, a child that must wait before the next may run starts again at every tick. */
function checkRestarts(node: Blueprint, foresight: Foresight, { report }: CheckContext): void {
  // Version 2's controls look again too, but they pass over what has ended.
  const restarts = node.type.reactive && !node.type.parallel && !legacyNodes.includes(node.type);
  const goOn = restarts ? goesOnAt(node) : undefined;
  if (!goOn) return;
  const outcomes = node.children.map((child) => foresight.of(child));
  const at = outcomes.findIndex((each) => each[goOn] === Chance.later && !each.SKIPPED);
  const victim = node.children.find((_, index) => index > at && outcomes[index].lasts);
  const slow = outcomes[at]?.slow;
  if (!slow || !victim) return;
  const culprit = node.children[at];
  const what = slow === culprit ? nameOf(slow) : `${nameOf(slow, node)}, in ${nameOf(culprit)},`;
  const isSure = slow.type.timing === 'async' || slow.type.deadlines !== undefined;
  const effect = `the ${node.type.type} starts it again at every tick, which keeps halting ${nameOf(victim)}`;
  const cause = isSure ? `${what} takes time, and ${effect}.` : `If ${what} takes more than a tick, ${effect}.`;
  const advice = `Only conditions belong before it; put the two in a ${goOn === 'SUCCESS' ? 'Sequence' : 'Fallback'}.`;
  report(warningAt(culprit.definition.position, 'slow-reactive-child', `${cause} ${advice}`));
}

/** The first action of which nothing is known, in this tree and not in those that it calls. */
function unknownActionIn(node: Blueprint, descriptions: CheckContext['descriptions']): Blueprint | undefined {
  if (node.type.kind === 'action' && descriptions.get(node.type.type)?.kindIsGuessed) return node;
  for (const child of node.call ? [] : node.children) {
    const found = unknownActionIn(child, descriptions);
    if (found) return found;
  }
  return undefined;
}

function checkCleanup(node: Blueprint, foresight: Foresight, { report, descriptions }: CheckContext): void {
  const cleanup = node.children.at(-1);
  if (builtinName(node.type) !== 'TryCatch' || !cleanup || constantOf(node, 'catch_on_halt') !== true) return;
  const slow = foresight.of(cleanup).slow ?? unknownActionIn(cleanup, descriptions);
  if (!slow) return;
  const fate = slow.type.timing === 'async' ? 'would never begin' : 'could not finish if it takes time';
  const message = `On a halt, TryCatch ticks its last child only once, so ${nameOf(slow, node)} ${fate}. Use <Finally>, which waits for its cleanup.`;
  report(warningAt(node.definition.position, 'cleanup-cut-short', message));
}

function checkPrecondition(node: Blueprint, halter: Blueprint, foresight: Foresight, { report }: CheckContext): void {
  const [child] = node.children;
  if (builtinName(node.type) !== 'Precondition' || !child || !foresight.of(child).lasts) return;
  const message =
    `This Precondition is not asked again while ${nameOf(child)} runs, only after ${nameOf(halter, node)} has ` +
    'halted it. To stop the child when the script turns false, give the child _while="…".';
  report(warningAt(node.definition.position, 'guard-read-once', message));
}
