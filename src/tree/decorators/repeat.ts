import { rounds } from './rounds.js';

export const Repeat = rounds(
  'Repeat',
  'num_cycles',
  'SUCCESS',
  'Runs its child until it has succeeded `num_cycles` times. Fails as soon as the child does. A halt clears the count.',
);
