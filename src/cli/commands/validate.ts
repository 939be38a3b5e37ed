import type { Command } from 'commander';
import { loadPddl, loadPlan } from '../../planning/pddl/load.js';
import { validatePlan } from '../../planning/validation/validate-plan.js';
import { type Diagnostic, errorAt, formatDiagnostic } from '../../text/diagnostic.js';
import { ExitStatus } from '../exit-status.js';

export function define(command: Command): void {
  command
    .description('check that a plan solves a PDDL problem')
    .argument('<domain>', 'the PDDL domain')
    .argument('<problem>', 'the PDDL problem')
    .argument('<plan>', 'a plan in IPC form, or the output of Fast Downward or POPF')
    .option('--json', 'print the verdict as JSON')
    .action(validate);
}

function validate(domainFile: string, problemFile: string, planFile: string, { json }: { json?: boolean }): void {
  const warn = (warning: Diagnostic) => console.error(formatDiagnostic(warning));
  const { domain, problem } = loadPddl(domainFile, problemFile, warn);
  const plan = loadPlan(planFile);
  const verdict = validatePlan(domain, problem, plan);
  if (verdict.valid) {
    const steps = `${plan.length} ${plan.length === 1 ? 'step' : 'steps'}`;
    const makespan = verdict.makespan === undefined ? '' : `, makespan ${verdict.makespan}`;
    console.log(json ? JSON.stringify(verdict) : `The plan is valid: ${steps}, cost ${verdict.cost}${makespan}.`);
    return;
  }
  const at = verdict.step === undefined ? undefined : plan[verdict.step - 1].at;
  const diagnostic = errorAt(at ?? { file: planFile }, verdict.defect, verdict.message);
  console.log(
    json ? JSON.stringify({ ...verdict, line: at?.line }) : `${formatDiagnostic(diagnostic)}\nThe plan is invalid.`,
  );
  process.exitCode = ExitStatus.negative;
}
