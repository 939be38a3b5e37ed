import { seededRandom } from '../../../tree/seeded-random.js';
import { type Arrangement, followersOf, NONE, type Problem } from '../problem.js';

/** A move that cannot begin, because these items fill the place. */
export interface Blockage {
  readonly move: number;
  readonly place: number;
  readonly holders: readonly number[];
}

export type SafeOrder =
  | { readonly arrangement: Arrangement }
  | { readonly arrangement?: undefined; readonly proven: boolean; readonly blockages: readonly Blockage[] };

type Choice = readonly [move: number, place: number];

/**
 * Looks for any order in which every item finds a slot, with no regard to time: depth first, finishing one group
 * before the next where it can. Only moves into limited room are choices; every other step can only help.
 */
export function findSafeOrder(problem: Problem, mostChoices: number): SafeOrder {
  const { steps, items, resources } = problem;
  const followers = followersOf(steps);
  const waits = steps.map(({ after }) => after.length);
  const ready = new Set([...steps.keys()].filter((step) => waits[step] === 0));
  const itemPlaces = items.map(({ start }) => start);
  const room = resources.map(({ slots }) => (slots < items.length ? slots : Infinity));
  for (const place of itemPlaces) if (place !== NONE) room[place]--;
  const places = steps.map(() => NONE);
  const done: { step: number; from: number; placeBefore: number }[] = [];

  // A state is known by a sum of random numbers: one for each step done, and one for each item in its place.
  const random = seededRandom(1);
  const draw = () => Math.floor(random() * 2 ** 18) * 2 ** 18 + Math.floor(random() * 2 ** 18);
  const [stepKeys, itemKeys, placeKeys] = [steps, items, resources].map((list) => list.map(draw));
  const keyAt = (item: number, place: number) =>
    place === NONE ? 0 : (itemKeys[item] * placeKeys[place]) % (2 ** 36 - 5);
  let state = 0;

  function carry(item: number, to: number): void {
    const from = itemPlaces[item];
    if (from !== NONE) room[from]++;
    if (to !== NONE) room[to]--;
    itemPlaces[item] = to;
    state += keyAt(item, to) - keyAt(item, from);
  }

  function take(step: number, place: number): void {
    const { item, owner, skipped } = steps[step];
    done.push({ step, from: item === NONE ? NONE : itemPlaces[item], placeBefore: places[owner] });
    state += stepKeys[step];
    ready.delete(step);
    for (const link of followers[step]) if (--waits[link.step] === 0) ready.add(link.step);
    if (item === NONE || skipped) return;
    places[owner] = place;
    carry(item, place);
  }

  function undoTo(length: number): void {
    for (const { step, from, placeBefore } of done.splice(length).reverse()) {
      const { item, owner } = steps[step];
      state -= stepKeys[step];
      for (const link of followers[step]) if (waits[link.step]++ === 0) ready.delete(link.step);
      ready.add(step);
      places[owner] = placeBefore;
      if (item !== NONE) carry(item, from);
    }
  }

  const placesFor = (move: number) =>
    places[steps[move].owner] === NONE ? steps[move].places : [places[steps[move].owner]];
  const isFree = (move: number, place: number) =>
    place === NONE || room[place] > 0 || itemPlaces[steps[move].item] === place;

  /** Takes the steps that are no choice, and lists the choices with the first to try at the end. */
  function advance(): Choice[] {
    const choices: Choice[] = [];
    for (const step of ready) {
      const options = placesFor(step);
      const [only] = options;
      if (steps[step].item === NONE || steps[step].skipped) take(step, NONE);
      else if (options.length === 1 && (only === NONE || room[only] === Infinity)) take(step, only);
    }
    for (const move of ready) for (const place of placesFor(move)) if (isFree(move, place)) choices.push([move, place]);
    return choices.sort(([a], [b]) => steps[b].group - steps[a].group || b - a);
  }

  function blockagesNow(): Blockage[] {
    const holdersOf = (place: number) => [...items.keys()].filter((item) => itemPlaces[item] === place);
    return [...ready].slice(0, 4).map((move) => {
      const [place] = placesFor(move);
      return { move, place, holders: holdersOf(place) };
    });
  }

  for (const { step, place } of problem.pins) take(step, place);
  const seen = new Set<number>();
  const path: { length: number; choices: Choice[] }[] = [];
  let blockages: Blockage[] = [];
  for (let tried = 0; tried < mostChoices; tried++) {
    const choices = advance();
    if (done.length === steps.length) return { arrangement: { order: done.map(({ step }) => step), places } };
    if (choices.length === 0 && blockages.length === 0) blockages = blockagesNow();
    if (!seen.has(state)) path.push({ length: done.length, choices });
    seen.add(state);
    while (path.at(-1)?.choices.length === 0) path.pop();
    const fork = path.at(-1);
    const choice = fork?.choices.pop();
    if (!fork || !choice) return { proven: true, blockages };
    undoTo(fork.length);
    take(...choice);
  }
  return { proven: false, blockages };
}
