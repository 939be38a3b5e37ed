import { type Diagnostic, errorAt, InputError } from './diagnostic.js';

/** A file that is wrong throughout gets this many errors. More would help nobody, and each may cost a suggestion. */
export const MAX_PROBLEMS = 50;

/** Whether a reader has found more than it will report, and so can stop looking. */
export function hasEnoughProblems(problems: readonly unknown[]): boolean {
  return problems.length > MAX_PROBLEMS;
}

/** An error with the first of these problems. If there are more, its last diagnostic says so, at the next one's place. */
export function refusalFor(problems: readonly Diagnostic[]): InputError {
  if (!hasEnoughProblems(problems)) return new InputError(problems);
  const message = `Only the first ${MAX_PROBLEMS} problems are listed, and more follow. Mend these first.`;
  return new InputError([
    ...problems.slice(0, MAX_PROBLEMS),
    errorAt(problems[MAX_PROBLEMS], 'more-problems', message),
  ]);
}

/** Throws an InputError with the first 50 problems, if there are any. */
export function throwProblems(problems: readonly Diagnostic[]): void {
  if (problems.length > 0) throw refusalFor(problems);
}
