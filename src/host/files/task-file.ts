import { statSync } from 'node:fs';
import { readText } from '../../platform/read-file.js';
import type { ParseTasksOptions } from '../../recovery/tasks/parse-tasks.js';
import { InputError } from '../../text/diagnostic.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { LenientReading } from '../../xml/parse-mission.js';
import { readDatabase } from './database-file.js';
import { databaseBeside } from './files-beside.js';

const MAX_BYTES = 4_000_000;
const STEPS = /\bsteps["']?\s*:/;

/** Whether it is YAML with the key `tasks` at its top. */
export function isTaskFile(file: string): boolean {
  if (!/\.ya?ml$/i.test(file) || !statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
  const text = readText(file, { maxBytes: MAX_BYTES });
  // A waypoint may have tasks too, further in.
  const [, margin = ''] = /^([ \u00A0]*)(?!---)[^\s#%]/m.exec(text) ?? [];
  return new RegExp(`^${margin}(?:\\{\\s*)?["']?tasks["']?[ \u00A0]*:`, 'm').test(text);
}

/** For the search of a folder. Workflows and other tools' files have `tasks` too, but no `steps`. */
export function holdsTasks(file: string): boolean {
  try {
    return isTaskFile(file) && STEPS.test(readText(file, { maxBytes: MAX_BYTES }));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** How to read a task file from disk. */
export interface ReadTasksOptions extends Pick<ParseTasksOptions, 'tree'> {
  /** The path of its database. By default `NAME.data.yaml` beside it, or else `data.yaml`. */
  readonly data?: string;
}

async function open(file: string, options: ReadTasksOptions) {
  const text = readText(file, { maxBytes: MAX_BYTES });
  if (!STEPS.test(text) && /\bduration["']?\s*:/.test(text)) {
    const message =
      'Its tasks have durations and no steps, as those of a workflow do. Give it to missiontree workflow.';
    throw InputError.at({ file }, 'not-tasks', message);
  }
  const settings = {
    file,
    tree: options.tree,
    database: await readDatabase(options.data ?? databaseBeside(file, true)),
  };
  return { text, settings, ...(await import('../../recovery/tasks/parse-tasks.js')) };
}

/**
 * Reads a task file, and checks its references against the database beside it.
 *
 * @throws InputError with the line of each mistake.
 */
export async function readTasks(file: string, options: ReadTasksOptions = {}): Promise<TreeDefinition> {
  const { text, settings, parseTasks } = await open(file, options);
  return parseTasks(text, settings);
}

/** For the checker: what could be made of the tasks, and their mistakes. With `tree`, only that one and those it calls. */
export async function readTasksLeniently(file: string, options: ReadTasksOptions): Promise<LenientReading> {
  const { text, settings, compileTasks, tasksNeeded } = await open(file, options);
  const { definition, errors } = compileTasks(text, settings);
  const needed = tasksNeeded(definition);
  return {
    definition: { ...definition, trees: definition.trees.filter(({ id }) => needed.has(id)) },
    errors: [...needed].flatMap((id) => errors.get(id) ?? []),
    complete: true,
    files: [],
  };
}
