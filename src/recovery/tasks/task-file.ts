import { z } from 'zod';
import type { ParsedYaml } from '../../text/parse-yaml.js';
import { parseYamlAs } from '../../text/read-yaml.js';

const name = z.string().regex(/^[A-Za-z]\w*$/, 'Begin a name with a letter, and go on with letters, digits or _.');
const names = z.array(name).nullish();

export const STEP_KINDS = ['action', 'task', 'op', 'choice', 'loop'] as const;

const label = z.string().min(1).optional();

/** What is in `params` depends on the kind of step, so the compiler checks that. */
export const stepSchema = z.strictObject({
  action: label,
  task: label,
  op: label,
  choice: label,
  loop: label,
  params: z.record(z.string(), z.unknown()).nullish(),
  var: names,
});

const task = z.strictObject({ params: names, var: names, steps: z.array(stepSchema) });

/** Other keys may hold anchors, or be for other programs that read the file. */
const schema = z.looseObject({ tasks: z.record(z.string().min(1), task) });

export type Step = z.output<typeof stepSchema>;
export type Task = z.output<typeof task>;

/** The tasks of a file, and where each part of them stands. */
export interface TaskFile extends Pick<ParsedYaml, 'positionOf'> {
  readonly tasks: ReadonlyMap<string, Task>;
}

/** Throws an InputError for what is not shaped like a task file. */
export function readTaskFile(text: string, file: string): TaskFile {
  const { data, positionOf } = parseYamlAs(text, schema, { file, yesAndNo: true });
  return { tasks: new Map(Object.entries(data.tasks)), positionOf };
}
