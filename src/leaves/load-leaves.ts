import { accessSync, constants, existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, type Plugin } from '../index.js';
import { packageFile } from '../platform/package-file.js';
import type { Command } from './child-process.js';
import { pluginOf } from './plugin.js';
import { Program } from './program.js';

/** How to run a process that hosts nodes. */
export interface LoadLeavesOptions {
  /** Its arguments, such as `--ros-args`. */
  readonly args?: readonly string[];
  /** How long a tick waits for a node, before that counts as RUNNING and other missions go on. 20 by default. */
  readonly tickWaitMs?: number;
}

function existing(file: string): string {
  if (existsSync(file)) return resolve(file);
  throw InputError.at({ file }, 'file-not-found', 'There is no such file. Check the path.');
}

function commandFor(file: string, args: readonly string[]): Command {
  const path = existing(file);
  if (/\.py$/i.test(file)) {
    const server = fileURLToPath(packageFile('leaves/python/serve_leaves.py'));
    const advice = 'Name the interpreter in MISSIONTREE_PYTHON';
    return {
      label: file,
      program: process.env.MISSIONTREE_PYTHON || 'python3',
      args: ['-u', server, path, ...args],
      advice,
    };
  }
  try {
    accessSync(path, constants.X_OK);
  } catch {
    throw InputError.at(
      { file },
      'bad-module',
      'It is not executable. Name the program that calls missiontree::serve.',
    );
  }
  return { label: file, program: path, args, advice: 'Build it for this machine' };
}

async function load(command: Command, { tickWaitMs = 20 }: LoadLeavesOptions): Promise<Plugin> {
  if (!(tickWaitMs > 0)) throw new RangeError(`tickWaitMs must be more than 0, not ${tickWaitMs}.`);
  const program = await Program.start(command);
  try {
    return pluginOf(program, tickWaitMs);
  } catch (error) {
    await program.close();
    throw InputError.at({ file: command.label }, 'bad-module', (error as Error).message);
  }
}

/**
 * Starts a process for the nodes of a Python file, or of a program that calls `missiontree::serve`, and gives them as a
 * plugin. Throws an InputError if it announces none.
 */
export async function loadLeaves(file: string, options: LoadLeavesOptions = {}): Promise<Plugin> {
  return load(commandFor(file, options.args ?? []), options);
}

/**
 * The same for BehaviorTree.CPP's plugin libraries, which share one process of the program `missiontree-plugins`.
 *
 * @param libraries Paths, or bare names as in Nav2's `plugin_lib_names`.
 */
export async function loadPluginLibraries(
  libraries: readonly string[],
  options: LoadLeavesOptions = {},
): Promise<Plugin> {
  const paths = libraries.map((library) => (/[/.]/.test(library) ? existing(library) : library));
  const command = {
    label: libraries.length > 1 ? `${libraries[0]} and ${libraries.length - 1} more` : libraries[0],
    program: process.env.MISSIONTREE_PLUGINS || 'missiontree-plugins',
    args: [...paths, ...(options.args ?? [])],
    advice: 'Build it from leaves/cpp of this package, and put it on the PATH or name it in MISSIONTREE_PLUGINS',
  };
  return load(command, options);
}
