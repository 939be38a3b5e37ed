import { inOrder } from './in-order.js';

export const Sequence = inOrder(
  'Sequence',
  'SUCCESS',
  false,
  `Runs its children in order. Fails with the first that fails, succeeds when all have, and is SKIPPED if all were.
  Resumes at a running child without asking the earlier ones again. Remembers nothing after its end or a halt.`,
);

export const AsyncSequence = inOrder(
  'AsyncSequence',
  'SUCCESS',
  true,
  'A Sequence that is RUNNING between children that succeed at once, so that a reactive parent can step in.',
);
