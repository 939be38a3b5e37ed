import { decoratorBehavior } from '../define/control.js';
import { defineNode } from '../node-type.js';

export const SubTree = defineNode(
  'SubTree',
  {
    description: `Runs the tree named by \`ID\` on a blackboard of its own, and returns its status. \`a="{b}"\` ties the inner
      key a to the caller's b; \`a="text"\` sets a; \`_autoremap="true"\` shares all other keys that do not begin with \`_\`.`,
  },
  { kind: 'subtree', timing: 'children' },
  decoratorBehavior({ tick: ({ child }) => child.tick() }),
);
