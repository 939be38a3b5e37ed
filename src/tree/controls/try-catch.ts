import { control } from '../define/control.js';
import type { Failure } from '../failure.js';
import { input } from '../ports/port.js';
import { type Place, rewind, tickInOrder } from './in-order.js';

const tryChildren = tickInOrder('SUCCESS', { keepsPlace: true, spares: 1 });

export const TryCatch = control('TryCatch', {
  description: `Runs all its children but the last as a Sequence. If one fails, it runs the last child and then fails. For a
    cleanup that takes time and must also follow a halt, use Finally. Remembers nothing after a halt.`,
  ports: {
    catch_on_halt: input.boolean({
      default: false,
      description: 'Whether a halt ticks the last child, once. An async action there never begins.',
    }),
  },
  children: { min: 2 },
  flow: 'once',
  state: (): Place & { catching: boolean; caught?: Failure } => ({ index: 0, skipped: 0, catching: false }),
  tick(node) {
    const { children, state } = node;
    const last = children.length - 1;
    if (!state.catching) {
      const status = tryChildren(node);
      if (status !== 'FAILURE') return status;
      state.caught = children[state.index].failure;
      state.catching = true;
      state.index = 0;
      node.haltChildren();
    }
    if (children[last].tick() === 'RUNNING') return 'RUNNING';
    state.catching = false;
    return node.failWith(state.caught);
  },
  halt(node) {
    const { children, state } = node;
    const catchesNow = node.inputs.catch_on_halt && !state.catching;
    state.catching = false;
    rewind(node);
    if (!catchesNow) return;
    for (let i = 0; i < children.length - 1; i++) children[i].halt();
    children[children.length - 1].tick();
  },
});
