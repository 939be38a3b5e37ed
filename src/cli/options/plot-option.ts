import { basename } from 'node:path';
import { Option } from 'commander';
import type { TripLog } from '../../navigation/trip-log.js';
import { writeOutput } from '../../platform/write-output.js';
import { svgPath } from './flag-values.js';

export interface PlotFlags {
  readonly plot?: string;
}

/** The record of a run, and the way to draw it. Without `--plot` there is none, and `write` does nothing. */
export interface Plot {
  readonly trips?: TripLog;
  write(file: string, result: { status: string; elapsedMs: number }): void;
}

export function plotOption(): Option {
  return new Option('--plot <file.svg>', 'draw the map, goals, planned and driven paths and recoveries')
    .argParser(svgPath)
    .helpGroup('Simulated floor and robots:')
    .conflicts('ros');
}

export async function plotFrom({ plot }: PlotFlags): Promise<Plot> {
  if (plot === undefined) return { write() {} };
  const trips = new (await import('../../navigation/trip-log.js')).TripLog();
  return {
    trips,
    write(file, { status, elapsedMs }) {
      writeOutput(plot, trips.draw({ title: `${basename(file)}: ${status} after ${Math.round(elapsedMs / 1000)} s` }));
    },
  };
}
