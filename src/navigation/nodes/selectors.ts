import { syncAction } from '../../tree/define/sync-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import type { Fleet } from './fleet.js';

const SELECTORS = {
  PlannerSelector: 'planner',
  ControllerSelector: 'controller',
  SmootherSelector: 'smoother',
  GoalCheckerSelector: 'goal_checker',
  ProgressCheckerSelector: 'progress_checker',
  PathHandlerSelector: 'path_handler',
};

export function selectors(fleet: Fleet): NodeType[] {
  return Object.entries(SELECTORS).map(([type, subject]) => {
    // Each selector has its own names for these two ports. The types here stand for all of them.
    const fallback = `default_${subject}` as 'default_planner';
    const selected = `selected_${subject}` as 'selected_planner';
    const noun = subject.replace('_', ' ');
    const fallbackPort = input.string({ optional: true, description: 'The name to use until one is sent.' });
    const selectedPort = output.string({ description: `The ${noun} to use.` });
    return syncAction(type, {
      description: `Writes the last ${noun} that was named on a topic, or else the default. With neither it fails.`,
      ports: {
        topic_name: input.string({ default: `${subject}_selector`, description: 'The topic to listen to.' }),
        ...({ [fallback]: fallbackPort } as Record<typeof fallback, typeof fallbackPort>),
        ...({ [selected]: selectedPort } as Record<typeof selected, typeof selectedPort>),
        ...fleet.port,
      },
      pure: true,
      run(inputs, context) {
        const name = fleet.get(inputs.robot).base.selection?.(inputs.topic_name) || inputs[fallback];
        if (!name) return context.fail('nothing-selected', `No ${noun} has been named. Give "${fallback}".`);
        context.outputs[selected] = name;
        return undefined;
      },
    });
  });
}
