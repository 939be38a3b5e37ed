import { control } from '../define/control.js';

export const PipelineSequence = control('PipelineSequence', {
  description: `Nav2's sequence that ticks the earlier children again at every beat while a later one runs. Fails when any
    child fails, and succeeds when the last one does. A halt makes it forget how far it had come.`,
  reactive: true,
  state: () => ({ furthest: 0 }),
  halt({ state }) {
    state.furthest = 0;
  },
  parallel: true,
  flow: 'sequence',
  tick(node) {
    const { children, state } = node;
    let skipped = 0;
    for (let i = 0; i < children.length; i++) {
      const status = children[i].tick();
      if (status === 'SKIPPED') skipped++;
      if (status === 'FAILURE' || (status === 'RUNNING' && i >= state.furthest)) {
        state.furthest = status === 'RUNNING' ? i : 0;
        return status;
      }
    }
    state.furthest = 0;
    if (skipped < children.length) return 'SUCCESS';
    node.haltChildren();
    return node.skip();
  },
});
