// A plugin with an action, a control, a section of scenarios and state that outlives a restart.
// docs/how-to/write-a-plugin.md goes through it.
import { ActionError, action, control, input } from 'missiontree';
import type { RehearsedPlugin, ScenarioSection } from 'missiontree/testing';

export function pump(): RehearsedPlugin {
  let tankMl = 100;

  const Dose = action('Dose', {
    description: 'Pumps from the tank, at a millilitre in 10 ms.',
    ports: { ml: input.number({ min: 0 }) },
    claims: () => 'pump',
    async run({ ml }, { sleep, log, node }) {
      if (ml > tankMl) throw new ActionError('tank-empty', `Only ${tankMl} ml are left.`);
      await sleep(10 * ml);
      tankMl -= ml;
      log('info', `${node.name}: ${tankMl} ml left`);
    },
  });

  const Refill = action('Refill', {
    description: 'Fills the tank.',
    claims: () => 'pump',
    repeatable: true,
    async run(_, { sleep }) {
      await sleep(1000);
      tankMl = 100;
    },
  });

  const Recipe = control('Recipe', {
    description: 'Runs its steps in order, and reports how far it is.',
    flow: 'sequence',
    state: () => ({ step: 0 }),
    halt({ state }) {
      state.step = 0;
    },
    resumeAt({ state }, index = 0) {
      state.step = index;
    },
    tick({ children, state, progress }) {
      for (; state.step < children.length; state.step++) {
        progress({ step: state.step + 1, of: children.length });
        const status = children[state.step].tick();
        if (status === 'FAILURE') state.step = 0;
        if (status === 'RUNNING' || status === 'FAILURE') return status;
      }
      state.step = 0;
      return 'SUCCESS';
    },
  });

  const tank: ScenarioSection<{ ml: number }> = {
    schema: ({ z }) => z.strictObject({ ml: z.number().min(0) }),
    play({ ml }) {
      tankMl = ml;
    },
  };

  return {
    name: 'pump',
    nodes: [Dose, Refill, Recipe],
    scenario: { tank },
    save: () => ({ tankMl }),
    restore(saved) {
      ({ tankMl } = saved as { tankMl: number });
    },
  };
}
