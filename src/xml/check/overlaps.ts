import { warningAt } from '../../text/diagnostic.js';
import type { Blueprint } from '../../tree/compile/blueprint.js';
import { type CheckContext, nameOf } from './check-context.js';
import { Chance, type Foresight, goesOnAt } from './outcomes.js';

/** The actions with outside effects and no claims that can begin within a node's first tick. */
function unclaimedAtOnce(node: Blueprint, foresight: Foresight): Blueprint[] {
  const { timing, pure, claims } = node.type;
  if (timing === 'async' || (foresight.of(node).slow === node && node.children.length > 0)) return [];
  if (node.children.length === 0) return pure || claims ? [] : [node];
  const goOn = goesOnAt(node);
  const waits = (child: Blueprint) => goOn && foresight.of(child)[goOn] !== Chance.now && !foresight.of(child).SKIPPED;
  const last = node.children.findIndex(waits);
  return node.children.slice(0, last < 0 ? undefined : last + 1).flatMap((child) => unclaimedAtOnce(child, foresight));
}

/** A reactive control ticks an earlier child before it halts a later one, so only claims keep their actions apart. */
export function checkOverlaps(node: Blueprint, foresight: Foresight, { report }: CheckContext): void {
  const { reactive, parallel, flow } = node.type;
  if (!reactive || parallel || flow === 'choice') return;
  const at = node.children.findLastIndex((child) => foresight.of(child).slow);
  const running = node.children[at] && foresight.of(node.children[at]).slow;
  if (!running) return;
  for (const child of node.children.slice(0, flow === 'branch' ? Math.min(at, 1) : at)) {
    for (const action of new Set(unclaimedAtOnce(child, foresight))) {
      const message =
        `This ${action.type.type} can begin while ${nameOf(running, action)} still runs, since it works within the tick. ` +
        'Give its definition "claims" (an empty list if it moves nothing), or put it under a Lock.';
      report(warningAt(action.definition.position, 'unclaimed-overlap', message));
    }
  }
}
