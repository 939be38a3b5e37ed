import { type Diagnostic, InputError } from '../../text/diagnostic.js';
import { refusalFor } from '../../text/problems.js';
import type { Joint, Link } from './robot.js';

/** The motion of a joint that has none. */
export const HELD = {
  type: 'fixed',
  axis: { x: 1, y: 0, z: 0 },
  lower: 0,
  upper: 0,
  velocity: 0,
  acceleration: 0,
  mimic: undefined,
} as const;

/** The problem that a reader of one part has thrown. */
export function defectOf(error: unknown): Diagnostic {
  if (error instanceof InputError) return error.diagnostics[0];
  throw error;
}

/** A defect is only a warning until a job needs the part. A job calls this with the parts that it needs. */
export function refuseDefects(parts: readonly (Joint | Link)[]): void {
  const defects = new Set(parts.flatMap(({ defect }) => defect ?? []));
  if (defects.size > 0) throw refusalFor([...defects]);
}
