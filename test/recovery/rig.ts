import { ActionError, action, input, output } from 'missiontree';
import { answerWith, recovery } from 'missiontree/recovery';
import { rig } from '../run-tree.js';

/**
 * An executor with the plugin and a stand-in, `Step`, that takes 100 ms and goes by its `id`. `fails` says at how many
 * of its first calls each id fails, or at which ones. `steps` lists the calls, a failed one with "!".
 */
export async function assistedRig({ fails = {}, plugins = [], nodes = [], ...options } = {}) {
  const steps: string[] = [];
  const calls = {};
  const Step = action('Step', {
    ports: { id: input.string(), value: input.unknown({ optional: true }), made: output.unknown() },
    async run({ id, value }, { sleep }) {
      await sleep(100);
      calls[id] = (calls[id] ?? 0) + 1;
      const failing = Array.isArray(fails[id]) ? fails[id].includes(calls[id]) : calls[id] <= (fails[id] ?? 0);
      steps.push(failing ? `${id}!` : id);
      if (failing) throw new ActionError('stuck', `${id} is stuck.`, { call: calls[id] });
      return { made: value };
    },
  });
  const plugin = recovery(options);
  return { ...(await rig({ nodes: [Step, ...nodes], plugins: [plugin, ...plugins] })), ...plugin, steps };
}

/** Rules that give this one answer. */
export const always = (answer, times?: number) => [{ strategies: [answerWith(answer, { times })] }];

/** `Step` nodes for ids such as 'a b'. */
export const stepsOf = (ids: string) =>
  ids
    .split(' ')
    .map((id) => `<Step name="${id}" id="${id}"/>`)
    .join('');

export const nextItem = (inbox) => new Promise((resolve) => inbox.once('open', resolve));
