import { decorator } from '../define/control.js';
import type { NodeType } from '../node-type.js';

const call = decorator('SubTree', {
  description: `Runs the tree named by \`ID\` on a blackboard of its own, and returns its status. \`a="{b}"\` ties the inner
    key a to the caller's b; \`a="text"\` sets a; \`_autoremap="true"\` shares all other keys that do not begin with \`_\`.`,
  flow: 'wrapper',
  tick: ({ child }) => child.tick(),
});

/** It has no child in XML. The compiler gives it the root of the tree that it calls. */
export const SubTree: NodeType = { ...call, kind: 'subtree', children: { min: 0, max: 0 } };
