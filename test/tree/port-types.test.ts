import { expect, test } from 'vitest';
import { typeErrors } from '../type-errors.js';

test('types flow from the ports to the body, and a wrong name or type does not compile', () => {
  const errors = typeErrors({
    ports: `
      import { action, condition, decorator, inout, input, output, syncAction } from 'missiontree';
      const ports = {
        force: input.number({ default: 20 }),
        label: input.string({ optional: true }),
        mode: input.choice(['fast', 'slow']),
        count: inout.integer(),
        width: output.number(),
      };
      action('Good', {
        ports,
        state: () => ({ done: 0 }),
        async run({ force, label, mode, count }, { outputs, state, follow }) {
          const typed: [number, string | undefined, 'fast' | 'slow'] = [force, label, mode];
          follow('force', (next) => (state.done = next));
          outputs.count = count + typed.length;
          return { width: force };
        },
      });
      action('Silent', { ports, async run() {} });
      action('Sometimes', { ports, async run({ force }) { if (force > 1) return; return { width: 1 }; } });
      syncAction('Fails', { ports, run: ({ force }, context) => (force > 1 ? context.fail('a', 'b') : { width: 1 }) });
      // @ts-expect-error: no such input
      action('A', { ports, async run({ froce }) {} });
      // @ts-expect-error: an output is no input
      action('B', { ports, async run({ width }) {} });
      // @ts-expect-error: it may be undefined
      condition('C', { ports, test: ({ label }) => label.length > 0 });
      // @ts-expect-error: the wrong type
      action('D', { ports, run: async () => ({ width: 'wide' }) });
      // @ts-expect-error: a misspelt output beside a right one
      action('E', { ports, run: async () => ({ width: 1, cuont: 2 }) });
      // @ts-expect-error: an input is no output
      syncAction('F', { ports, run: (_, { outputs }) => void (outputs.force = 1) });
      // @ts-expect-error: a condition answers at once
      condition('G', { test: async () => true });
      // @ts-expect-error: a default of the wrong type
      input.number({ default: 'many' });
      // @ts-expect-error: no such input
      decorator('H', { ports, tick: (node) => (node.inputs.speed ? 'SUCCESS' : 'FAILURE') });
    `,
  });
  expect(errors).toBe('');
});
