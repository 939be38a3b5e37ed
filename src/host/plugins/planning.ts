import { readDomain, readPddl } from '../../planning/pddl/read-files.js';
import { planning, planningWithoutDomain } from '../../planning/plugin.js';
import { plansys2Performer } from '../../ros/planning/performer.js';
import { type Diagnostic, formatDiagnostic, InputError } from '../../text/diagnostic.js';
import type { PreparePlugin } from '../assembly/plugin-maker.js';

/** A check reads the same files for each of its missions. */
const warned = new Set<string>();

function onWarning(warning: Diagnostic): void {
  const text = formatDiagnostic(warning);
  if (!warned.has(text)) console.error('%s', text);
  warned.add(text);
}

/** With it, a plan whose actions are PlanSys2's passes the check, and fails when it runs without ROS. */
const absentPerformer = () => Promise.reject(new Error("This action is for PlanSys2's performers, which need --ros."));

/** A plan's actions are nodes or trees of their names, or else PlanSys2's. */
export const prepare: PreparePlugin = async ({ domain, problem, plansys2 }, { ros }) => {
  if (domain === undefined) {
    if (problem)
      throw InputError.at({ file: problem }, 'no-domain', 'A problem needs its domain. Give that with --domain.');
    if (plansys2)
      throw InputError.at({ file: '--plansys2' }, 'no-domain', 'It needs a domain. Give that with --domain.');
    return { make: () => ({ plugins: [planningWithoutDomain()] }) };
  }
  const pddl = problem
    ? await readPddl(domain, problem, { onWarning })
    : { domain: await readDomain(domain, { onWarning }) };
  const performer = plansys2 ? (ros ? plansys2Performer(ros) : absentPerformer) : undefined;
  return { make: () => ({ plugins: [planning({ ...pddl, performer })] }) };
};
