import type { Command } from 'commander';
import { readPddl, readPlan } from '../../planning/pddl/read-files.js';
import { validatePlan } from '../../planning/validation/validate-plan.js';
import { counted } from '../../text/counted.js';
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

async function validate(
  domainFile: string,
  problemFile: string,
  planFile: string,
  { json }: { json?: boolean },
): Promise<void> {
  const onWarning = (warning: Diagnostic) => console.error(formatDiagnostic(warning));
  const { domain, problem } = await readPddl(domainFile, problemFile, { onWarning });
  const plan = await readPlan(planFile);
  const verdict = validatePlan(domain, problem, plan);
  if (verdict.valid) {
    const steps = counted(plan.length, 'step');
    const makespan = verdict.makespan === undefined ? '' : `, makespan ${verdict.makespan}`;
    console.log(json ? JSON.stringify(verdict) : `The plan is valid: ${steps}, cost ${verdict.cost}${makespan}.`);
    return;
  }
  const position = verdict.step === undefined ? undefined : plan[verdict.step - 1].position;
  const diagnostic = errorAt(position ?? { file: planFile }, verdict.defect, verdict.message);
  console.log(
    json
      ? JSON.stringify({ ...verdict, line: position?.line })
      : `${formatDiagnostic(diagnostic)}\nThe plan is invalid.`,
  );
  process.exitCode = ExitStatus.negative;
}
