import { rounds } from './rounds.js';

export const RetryUntilSuccessful = rounds(
  'RetryUntilSuccessful',
  'num_attempts',
  'FAILURE',
  "Runs its child until it succeeds, at most `num_attempts` times. Fails with the child's last reason. A halt clears the count.",
);
