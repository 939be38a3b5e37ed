import { readText } from '../../platform/read-file.js';
import type { PoseDatabase } from '../../recovery/database.js';

const MAX_BYTES = 4_000_000;

/** Reads named locations, postures and trajectories, if there is a file of them. */
export async function readDatabase(file: string | undefined): Promise<PoseDatabase | undefined> {
  if (file === undefined) return undefined;
  const { parseDatabase } = await import('../../recovery/parse-database.js');
  return parseDatabase(readText(file, { maxBytes: MAX_BYTES }), { file });
}
