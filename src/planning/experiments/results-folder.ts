import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { readBytes, readText } from '../../platform/read-file.js';
import { writeOutput } from '../../platform/write-output.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { formatPlan } from '../pddl/format-plan.js';
import { MAX_PDDL_LENGTH } from '../pddl/syntax.js';
import { type Configuration, type Experiment, type Instance, type Run, STATUSES } from './experiment.js';
import type { Trial } from './run-planner.js';

const VERSION = 1;
const MAX_BYTES = 2 ** 26;

const stored = z.object({
  status: z.enum(STATUSES),
  seconds: z.number(),
  cost: z.number().optional(),
  makespan: z.number().optional(),
  steps: z.number().optional(),
  maximize: z.boolean().optional(),
  message: z.string().optional(),
});

const digestOf = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');
const fileName = (name: string): string => name.replace(/[^\w-]+/g, '_').slice(0, 80);

/**
 * Keeps each run in a folder that is named after all that its outcome depends on, so a changed planner, limit or file
 * is run anew and nothing else is. `run.json` is written last, in one step: a run without it was interrupted.
 */
export class ResultsFolder {
  readonly #digests = new Map<string, string>();

  constructor(
    readonly path: string,
    private readonly experiment: Experiment,
  ) {}

  /** The run, if it has been made. Its values are parsed from its log now, so patterns can be added later. */
  load(planner: Configuration, instance: Instance): Run | undefined {
    const folder = this.#folderOf(planner, instance);
    const outcome = this.#outcomeIn(join(this.path, folder, 'run.json'));
    if (!outcome) return undefined;
    const logFile = join(this.path, folder, 'log.txt');
    const wantsLog = this.experiment.values.size > 0 && existsSync(logFile);
    const log = wantsLog ? readBytes(logFile, { maxBytes: MAX_BYTES }).toString() : '';
    const values = [...this.experiment.values].flatMap(([name, pattern]) => {
      let last = '';
      for (const [, ...groups] of log.matchAll(pattern)) last = groups.find((group) => group !== undefined) ?? last;
      const value = parseNumber(last);
      return value === undefined ? [] : [[name, value] as const];
    });
    return {
      planner: planner.name,
      domain: instance.suite,
      problem: instance.name,
      ...outcome,
      values: Object.fromEntries(values),
      folder,
    };
  }

  save(planner: Configuration, instance: Instance, { outcome, log, plan }: Trial): void {
    const folder = this.create(this.#folderOf(planner, instance));
    for (const file of ['run.json', 'plan.txt']) rmSync(join(folder, file), { force: true });
    writeOutput(join(folder, 'log.txt'), log);
    if (plan) writeOutput(join(folder, 'plan.txt'), formatPlan(plan));
    writeOutput(join(folder, 'run.json'), `${JSON.stringify({ version: VERSION, ...outcome })}\n`);
  }

  /** Makes sure that the folder, or one within it, exists. */
  create(within = ''): string {
    const folder = join(this.path, within);
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw InputError.at(
        { file: folder },
        'cannot-write',
        `The folder cannot be made (${messageOf(error)}). Choose another with --out.`,
      );
    }
    return folder;
  }

  /** A damaged file counts as no run, and is replaced when the run is made again. */
  #outcomeIn(file: string): z.infer<typeof stored> | undefined {
    let data: { version?: unknown } | null;
    try {
      data = JSON.parse(readText(file, { maxBytes: MAX_BYTES }));
    } catch {
      return undefined;
    }
    if (typeof data?.version === 'number' && data.version > VERSION) {
      throw InputError.at(
        { file },
        'newer-format',
        'A newer missiontree stored this run. Upgrade, or choose another folder with --out.',
      );
    }
    return stored.safeParse(data).data;
  }

  #folderOf(planner: Configuration, { suite, name, domainFile, problemFile }: Instance): string {
    const { time, memory } = this.experiment.limits;
    const how = planner.command ? planner.command : { search: planner.search, optimal: planner.optimal };
    const key = digestOf(
      JSON.stringify([planner.name, how, time, memory, this.#digest(domainFile), this.#digest(problemFile)]),
    );
    return ['runs', fileName(planner.name), fileName(suite), `${fileName(name)}-${key.slice(0, 12)}`].join('/');
  }

  #digest(file: string): string {
    const digest = this.#digests.get(file) ?? digestOf(readBytes(file, { maxBytes: MAX_PDDL_LENGTH }));
    this.#digests.set(file, digest);
    return digest;
  }
}
