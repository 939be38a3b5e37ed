import { DECORATOR, decoratorBehavior } from '../define/control.js';
import { defineNode } from '../node-type.js';
import { input } from '../ports/port.js';
import { type SavedSection, Section } from '../runtime/section.js';

const ports = {
  resource: input.string({ description: 'The name of the thing. Robots and arms go by their own names.' }),
  wait: input.boolean({ default: true, description: "If false, fail with the holder's name in place of waiting." }),
};

export const Lock = defineNode(
  'Lock',
  {
    description: `Claims a resource among all the executor's missions, then runs its child and returns its status. Lets go
      when the child has ended or, after a halt, has stopped; a pause keeps the claim. Descendants may claim the same
      resource, one at a time. Fails if waiting would close a cycle. Never ends within its first tick.`,
    ports,
  },
  { ...DECORATOR, timing: 'async' },
  {
    restore(node, saved: SavedSection) {
      node.activity = Section.restore(node, saved);
    },
    ...decoratorBehavior<typeof ports, undefined>({
      tick(node) {
        node.activity ??= new Section(node, [node.inputs.resource], node.inputs.wait);
        const section = node.activity as Section;
        if (!section.entered) return node.waitForWake();
        const status = node.child.tick();
        if (status !== 'RUNNING') section.leave();
        return status;
      },
      halt(node) {
        node.child.halt();
        (node.activity as Section | undefined)?.leave();
      },
    }),
  },
);
