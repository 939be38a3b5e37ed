import { InputError } from '../../src/text/diagnostic.ts';
import { seededRandom } from '../../src/tree/seeded-random.ts';
import { mutate } from './mutate.js';

/** What V8 says when our code breaks, which a catch may have dressed up as a fault of the input. */
const CRASH =
  /call stack size|Cannot read propert|Cannot destructure|is not iterable|Invalid (typed )?(array|string) length|\w is not a function$/;
/** Faults of a file as a whole, which have no line. */
const WHOLE_FILE =
  /^(too-large|empty-file|no-plan|no-links|no-locations|no-main-tree|bad-export|bad-xml There is no XML element)/;
const LONGEST_KEPT = 8000;

/** The shape of a message, without the names and numbers of one input. */
const kindOf = (message) => message.replace(/["([{].*[")\]}]|\d+/gs, '').slice(0, 50);

/** What became of one input. It has a `fault` unless that was a result or a located error. */
async function outcomeOf({ run, hasLines = true }, input) {
  try {
    const result = String((await run(input)) ?? '');
    return { kind: kindOf(result), accepted: true, fault: CRASH.test(result) ? result : undefined };
  } catch (error) {
    if (!(error instanceof InputError) || CRASH.test(error.message)) {
      return { kind: kindOf(String(error)), fault: error?.stack ?? String(error) };
    }
    const [{ code, line, message }] = error.diagnostics;
    const located = !hasLines || line >= 1 || WHOLE_FILE.test(`${code} ${message}`);
    return { kind: `${code} ${kindOf(message)}`, fault: located ? undefined : `It has no line: ${error.message}` };
  }
}

/**
 * Tries a target on its samples, then on changed ones without end, and yields each input before and after its trial.
 * Inputs with a new kind of outcome, and some that are accepted, are changed further.
 */
export async function* fuzz(target, seed) {
  const random = seededRandom(seed);
  const oneOf = (items) => items[Math.floor(random() * items.length)];
  const [accepted, refused, kinds] = [[], [], new Set()];
  const poolOf = (chance) =>
    chance < 0.3 || accepted.length === 0 ? target.samples : chance < 0.9 || refused.length === 0 ? accepted : refused;
  for (let trial = 0; ; trial++) {
    const input = target.samples[trial] ?? mutate(oneOf(poolOf(random())), oneOf(target.samples), random);
    yield { input };
    const outcome = await outcomeOf(target, input);
    const isNew = !kinds.has(outcome.kind);
    kinds.add(outcome.kind);
    if (!outcome.fault && input.length < LONGEST_KEPT && (isNew || (outcome.accepted && random() < 0.02))) {
      (outcome.accepted ? accepted : refused).push(input);
    }
    yield { input, outcome, isNew };
  }
}
