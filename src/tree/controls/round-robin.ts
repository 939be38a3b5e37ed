import { control } from '../define/control.js';
import { input } from '../ports/port.js';

function rewind({ state }: { state: { index: number; failures: number } }): void {
  state.index = 0;
  state.failures = 0;
}

export const RoundRobin = control('RoundRobin', {
  description: `Nav2's fallback that takes turns. It succeeds with a child and remembers to begin its next run with the one
    after. A child that fails passes the turn on, and it fails when all have in a row. That, or a halt, rewinds it.`,
  ports: {
    wrap_around: input.boolean({
      default: true,
      description: 'If false, it rewinds and fails when its last child ends, even with SUCCESS.',
    }),
  },
  state: () => ({ index: 0, failures: 0 }),
  halt: rewind,
  tick(node) {
    const { children, state } = node;
    let skipped = 0;
    while (state.failures + skipped < children.length) {
      const status = children[state.index].tick();
      if (status === 'RUNNING') return status;
      if (status === 'SKIPPED') skipped++;
      state.failures = status === 'SUCCESS' ? 0 : state.failures + Number(status === 'FAILURE');
      state.index = (state.index + 1) % children.length;
      if (state.index === 0 && !node.inputs.wrap_around) break;
      if (status === 'SUCCESS') return status;
    }
    rewind(node);
    node.haltChildren();
    return skipped === children.length ? node.skip('IDLE') : 'FAILURE';
  },
});
