import { createExecutor, VirtualClock } from 'missiontree';
import { expect, test } from 'vitest';
import { missionOf } from '../../run-tree.js';

/** A search saves these and tells states apart by them, in image.ts and identity.ts. */
const CHANGING =
  'code previousCode shown busy outcome stoppers activity state inputs weight reason culprit refusedBy refusingAnswer';
/** These stay as they are once the tree is built, or hold only what is saved elsewhere. */
const FIXED = `blueprint uid parent blackboard runtime observed test children outputs binding sinks guards attachment
  cleanupRoot nodeType behavior tickBody`;

test('every field of a node is one that a search saves, or one that does not change', async () => {
  const executor = await createExecutor({ clock: new VirtualClock() });
  const { root, result } = executor.start(missionOf('<Sequence><AlwaysSuccess/></Sequence>'));
  await result;
  expect(Object.keys(root).sort()).toEqual(`${CHANGING} ${FIXED}`.split(/\s+/).sort());
  expect(Object.keys(Reflect.get(root, 'state'))).toEqual(['index', 'skipped']);
});
