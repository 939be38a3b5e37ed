import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve } from 'node:path';
import { z } from 'zod';
import { readText } from '../../platform/read-file.js';
import { type Diagnostic, errorAt, InputError, messageOf } from '../../text/diagnostic.js';
import type { YamlPath } from '../../text/parse-yaml.js';
import { throwProblems } from '../../text/problems.js';
import { parseYamlAs } from '../../text/read-yaml.js';
import { parseSearch } from '../search/options/parse-search.js';
import type { Configuration, Experiment, Instance } from './experiment.js';
import { matchesWildcard } from './wildcard.js';

const MAX_BYTES = 1e6;

const name = z.string().min(1);
const planner = z.strictObject({
  search: z.string().optional(),
  optimal: z.boolean().optional(),
  command: z.array(z.string()).min(1).optional(),
});
const suite = z.strictObject({
  folder: z.string().optional(),
  domain: z.string().optional(),
  problems: z
    .preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(z.string()).min(1))
    .optional(),
});
const schema = z.strictObject({
  version: z.literal(1).optional(),
  title: z.string().nullish(),
  limits: z
    .strictObject({ time: z.int().min(1).max(1e6).default(60), memory: z.int().min(64).max(1e7).default(2048) })
    .prefault({}),
  planners: z.record(name, planner.nullable()),
  suites: z.record(
    name,
    z.preprocess((value) => (typeof value === 'string' ? { folder: value } : value), suite),
  ),
  values: z.record(name, z.string()).nullish(),
});

/** The columns that every run has. */
export const RUN_COLUMNS = [
  'planner',
  'domain',
  'problem',
  'status',
  'seconds',
  'cost',
  'makespan',
  'steps',
  'message',
] as const;

type Refuse = (path: YamlPath, code: string, message: string) => [];

const inNaturalOrder = new Intl.Collator('en', { numeric: true }).compare;

/** Reads an experiment's file. Its paths are relative to its own folder. */
export async function readExperiment(file: string): Promise<Experiment> {
  const { data, positionOf } = parseYamlAs(readText(file, { maxBytes: MAX_BYTES }), schema, { file, version: 1 });
  const home = dirname(resolve(file));
  const problems: Diagnostic[] = [];
  const refuse: Refuse = (path, code, message) => {
    problems.push(errorAt(positionOf(path), code, message));
    return [];
  };
  for (const key of ['planners', 'suites'] as const) {
    if (Object.keys(data[key]).length === 0) refuse([key], 'empty', `There are no ${key}. Name at least one.`);
  }
  const experiment = {
    title: data.title ?? basename(file, extname(file)),
    limits: data.limits,
    planners: Object.entries(data.planners).flatMap(([name, each]) => configurationOf(name, each ?? {}, home, refuse)),
    instances: Object.entries(data.suites).flatMap(([name, each]) => instancesOf(name, each, home, refuse)),
    values: new Map(Object.entries(data.values ?? {}).flatMap(([name, source]) => patternOf(name, source, refuse))),
  };
  throwProblems(problems);
  return experiment;
}

function configurationOf(
  name: string,
  { search, optimal, command }: z.infer<typeof planner>,
  home: string,
  refuse: Refuse,
): Configuration[] {
  const path = ['planners', name];
  if ([search, optimal, command].filter(Boolean).length > 1) {
    return refuse(path, 'conflict', 'Give only one of "search", "optimal" and "command".');
  }
  if (command) {
    if (!command.some((arg) => arg.includes('{problem}'))) {
      return refuse(
        [...path, 'command'],
        'no-problem',
        'The command is not given the problem. Add "{domain}" and "{problem}".',
      );
    }
    // The program runs in a scratch folder, so paths that are written as relative are made absolute.
    const isRelative = (arg: string, index: number) => /^\.\.?\//.test(arg) || (index === 0 && arg.includes('/'));
    return [{ name, command: command.map((arg, index) => (isRelative(arg, index) ? resolve(home, arg) : arg)) }];
  }
  try {
    if (search !== undefined) parseSearch(search);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refuse([...path, 'search'], error.diagnostics[0].code, error.diagnostics[0].message);
  }
  return [{ name, search, optimal: optimal || undefined }];
}

function instancesOf(
  name: string,
  { folder = '.', domain = 'domain.pddl', problems = ['*.pddl'] }: z.infer<typeof suite>,
  home: string,
  refuse: Refuse,
): Instance[] {
  const path = ['suites', name];
  const domainFile = resolve(home, folder, domain);
  if (!isFile(domainFile)) {
    return refuse(
      [...path, 'domain'],
      'file-not-found',
      `There is no domain at "${join(folder, domain)}". Check "folder" and "domain".`,
    );
  }
  const found = problems.flatMap((pattern, index) => {
    const files = expand(resolve(home, folder, pattern)).filter((file) => file !== domainFile);
    if (files.length > 0) return files;
    return refuse(
      [...path, 'problems', index],
      'file-not-found',
      `No problem matches "${join(folder, pattern)}". Check the path.`,
    );
  });
  const files = [...new Set(found)];
  const stem = (file: string) => basename(file, extname(file));
  const stemsDiffer = new Set(files.map(stem)).size === files.length;
  const nameOf = (file: string) => (stemsDiffer ? stem(file) : relative(resolve(home, folder), file));
  return files.map((problemFile) => ({ suite: name, name: nameOf(problemFile), domainFile, problemFile }));
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** The files of a path whose last part may have wildcards, with `p2` before `p10`. */
function expand(pattern: string): string[] {
  if (isFile(pattern)) return [pattern];
  const folder = dirname(pattern);
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return [];
  return readdirSync(folder)
    .filter((file) => !file.startsWith('.') && matchesWildcard(basename(pattern), file))
    .sort(inNaturalOrder)
    .map((file) => join(folder, file))
    .filter(isFile);
}

function patternOf(name: string, source: string, refuse: Refuse): [string, RegExp][] {
  const path = ['values', name];
  if (RUN_COLUMNS.some((column) => column === name))
    return refuse(path, 'conflict', `Every run has a "${name}" already. Choose another name.`);
  try {
    const pattern = new RegExp(source, 'gm');
    const groups = (new RegExp(`${source}|`).exec('')?.length ?? 1) - 1;
    if (groups > 0) return [[name, pattern]];
  } catch (error) {
    return refuse(path, 'bad-pattern', `${messageOf(error)}.`);
  }
  return refuse(path, 'bad-pattern', "The pattern needs a group around the number, as in 'Expanded (\\d+)'.");
}
