import { inOrder } from './in-order.js';

export const Fallback = inOrder(
  'Fallback',
  'FAILURE',
  false,
  `Tries its children in order. Succeeds with the first that succeeds, fails when all have, and is SKIPPED if all were.
  Resumes at a running child without asking the earlier ones again. Remembers nothing after its end or a halt.`,
);

export const AsyncFallback = inOrder(
  'AsyncFallback',
  'FAILURE',
  true,
  'A Fallback that is RUNNING between children that fail at once, so that a reactive parent can step in.',
);
