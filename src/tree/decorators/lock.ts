import { decorator } from '../define/control.js';
import { input } from '../ports/port.js';

export const Lock = decorator('Lock', {
  description: `Claims a resource among all the executor's missions, then runs its child and returns its status. Lets go
    when the child has ended or, after a halt, has stopped; a pause keeps the claim. Descendants may claim the same
    resource, one at a time. Fails if waiting would close a cycle. Never ends within its first tick.`,
  ports: {
    resource: input.string({ description: 'The name of the thing. Robots and arms go by their own names.' }),
    wait: input.boolean({ default: true, description: "If false, fail with the holder's name in place of waiting." }),
  },
  flow: 'wrapper',
  claims: ({ resource }) => resource,
  waitsForClaims: ({ wait }) => wait,
  tick: ({ child }) => child.tick(),
});
