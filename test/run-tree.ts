import { ActionError, action, condition, createExecutor, input, UnknownOutcomeError, VirtualClock } from 'missiontree';

/** A version 4 file around the XML of one root node, and any further `<BehaviorTree>`s. */
export function missionOf(root: string, more = '') {
  return `<root BTCPP_format="4" main_tree_to_execute="Main"><BehaviorTree ID="Main">${root}</BehaviorTree>${more}</root>`;
}

/** Stand-ins for a robot. `Drive` is repeatable and `Work` is not. Both write what happens to them into the log. */
export function standIns(log: string[], clock: VirtualClock) {
  const timed = (type: string, repeatable: boolean) =>
    action(type, {
      ports: {
        takes: input.number({ default: 100 }),
        stopsIn: input.number({ default: 0 }),
        ends: input.choice(['done', 'failed', 'lost'], { default: 'done' }),
        claims: input.strings({ default: [] }),
      },
      repeatable,
      claims: ({ claims }) => claims,
      async run({ takes, stopsIn, ends }, { node, sleep }) {
        const note = (what: string) => log.push(`${clock.now()} ${node.name} ${what}`);
        note('start');
        try {
          await sleep(takes);
        } catch (aborted) {
          note('abort');
          await clock.sleep(stopsIn);
          note('stopped');
          throw aborted;
        }
        note(ends);
        if (ends === 'lost') throw new UnknownOutcomeError('The link broke.');
        if (ends === 'failed') throw new ActionError('stuck', `${node.name} is stuck.`);
      },
    });
  const Before = condition('Before', { ports: { time: input.number() }, test: ({ time }) => clock.now() < time });
  return [timed('Drive', true), timed('Work', false), Before];
}

/** An executor on a virtual clock, with the stand-ins. Log messages go into `log` too. */
export async function rig({ nodes = [], ...options } = {}) {
  const clock = new VirtualClock();
  const log: string[] = [];
  const executor = await createExecutor({ clock, nodes: [...standIns(log, clock), ...nodes], ...options });
  executor.on('log', ({ message }) => log.push(`${clock.now()} ${message}`));
  const start = (root: string, { more = '', ...rest } = {}) => executor.start(missionOf(root, more), rest);
  return { clock, log, executor, start };
}

/** Runs one tree to its end. `at` maps times to what is done to the mission then. */
export async function runTree(root: string, { at = {}, blackboard = {}, more = '', ...options } = {}) {
  const { clock, log, start } = await rig(options);
  const mission = start(root, { blackboard, more });
  for (const [time, act] of Object.entries(at)) clock.setTimer(Number(time), () => act(mission));
  return { ...(await mission.result), log };
}

export const cancel = (mission) => mission.cancel();
export const pause = (mission) => mission.pause();
export const resume = (mission) => mission.resume();
