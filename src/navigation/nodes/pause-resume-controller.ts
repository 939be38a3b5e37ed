import type { NodeInfo } from '../../tree/context.js';
import { control } from '../../tree/define/control.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import type { Fleet } from './fleet.js';

/** The phases, in the order of the children that run in them. */
const PHASES = ['resumed', 'paused', 'pausing', 'resuming'] as const;
const AFTER = { paused: 'paused', pausing: 'paused', resuming: 'resumed' } as const;

interface State {
  phase: (typeof PHASES)[number];
  /** The phase that a service has asked for since the last tick. */
  asked?: 'pausing' | 'resuming';
}

export function pauseResumeController(fleet: Fleet): NodeType {
  /** How to withdraw the services of each node that is running. */
  const offers = new WeakMap<NodeInfo, (() => void)[]>();

  function end({ node, state }: { readonly node: NodeInfo; readonly state: State }): void {
    for (const withdraw of offers.get(node) ?? []) withdraw();
    offers.delete(node);
    Object.assign(state, { phase: 'resumed', asked: undefined });
  }

  return control('PauseResumeController', {
    description: `Runs its first child, and ends with it. A call of the pause service halts that child and runs the third
      once, then the second again and again. A call of the resume service runs the fourth once, and starts the first
      anew. Only the first child is needed. The FAILURE of any is its own.`,
    ports: {
      pause_service_name: input.string({ description: 'A `std_srvs/Trigger` that it serves while it runs.' }),
      resume_service_name: input.string({ description: 'Another.' }),
      ...fleet.port,
    },
    state: (): State => ({ phase: 'resumed' }),
    halt: end,
    tick(context) {
      const { node, state, inputs, children } = context;
      if (children.length > PHASES.length) return context.fail('too-many-children', 'It takes at most four children.');
      if (!offers.has(node)) {
        const offer = (service: string, asked: State['asked'], refusal: string) =>
          fleet.get(inputs.robot).base.offer?.(service, () => {
            if ((state.phase === 'paused') !== (asked === 'resuming')) return refusal;
            state.asked = asked;
            context.wake();
            return undefined;
          }) ?? [];
        const pause = offer(inputs.pause_service_name, 'pausing', 'It is paused already.');
        offers.set(node, [pause, offer(inputs.resume_service_name, 'resuming', 'It is not paused.')].flat());
      }
      if (state.asked) {
        context.haltChildren();
        Object.assign(state, { phase: state.asked, asked: undefined });
      }
      const { phase } = state;
      const child = children.at(PHASES.indexOf(phase));
      const status = child?.tick() ?? 'SUCCESS';
      if (status === 'RUNNING') return status;
      context.haltChildren();
      if (status === 'FAILURE' || phase === 'resumed') {
        end(context);
        return status === 'FAILURE' ? status : 'SUCCESS';
      }
      state.phase = AFTER[phase];
      return phase === 'paused' ? context.wakeOnBeat() : context.wakeSoon();
    },
  });
}
