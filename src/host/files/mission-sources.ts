// A mission on disk is an XML file or a task file. These functions take both.
import { statSync } from 'node:fs';
import { type ReadMissionOptions, readMission } from '../../platform/read-mission.js';
import { findMissionFiles, listFiles } from '../../platform/read-mission-folder.js';
import { InputError } from '../../text/diagnostic.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { holdsTasks, isTaskFile, type ReadTasksOptions, readTasks } from './task-file.js';

/** A file itself, or the missions, models, Groot projects and task files in and below a folder. */
export function findMissionSources(path: string): string[] {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const tasks = isFolder ? listFiles(path, /\.ya?ml$/i).filter(holdsTasks) : [];
  try {
    return [...findMissionFiles(path), ...tasks].sort();
  } catch (error) {
    if (tasks.length > 0 && error instanceof InputError && error.diagnostics[0].code === 'no-missions') return tasks;
    throw error;
  }
}

export function readMissionSource(
  path: string,
  options: ReadMissionOptions & ReadTasksOptions = {},
): Promise<TreeDefinition> {
  return isTaskFile(path) ? readTasks(path, options) : readMission(path, options);
}
