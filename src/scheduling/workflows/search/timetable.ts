import { type Arrangement, followersOf, isJourney, NONE, type Pin, type Problem, travelTime } from '../problem.js';
import { StepTimes } from './step-times.js';
import { Units } from './units.js';

/** How many of the most urgent steps are compared when building eagerly. */
const MOST_RIVALS = 100;

/**
 * Turns an arrangement into times. It takes the most urgent step that can go next, and puts it behind what its
 * resource already has to do. A move takes a slot at its start and frees the old one at its end, so a finished
 * timetable is an order that cannot deadlock, however long each step really takes.
 */
export class Timetable {
  readonly times: StepTimes;
  /** Where each task is done and each move ends. */
  readonly places: Int32Array;
  /** Where each move begins. */
  readonly origins: Int32Array;
  /** The resource that each step keeps busy, and which of all lanes that is. */
  readonly workers: Int32Array;
  readonly laneOf: Int32Array;
  readonly lanes: Units;
  private readonly slots: Units;
  private readonly followers: number[][];
  /** How many dependencies of each step are still to be added; NONE once it has been added itself. */
  private readonly waits: Int32Array;
  private readonly settled: Int32Array;
  private readonly itemPlaces: Int32Array;
  private readonly itemSlots: Int32Array;

  constructor(readonly problem: Problem) {
    const { steps, resources, items, transport } = problem;
    const perStep = () => new Int32Array(steps.length);
    [this.places, this.origins, this.workers] = [perStep(), perStep(), perStep()];
    [this.laneOf, this.waits, this.settled] = [perStep(), perStep(), perStep()];
    this.itemPlaces = new Int32Array(items.length);
    this.itemSlots = new Int32Array(items.length);
    this.followers = followersOf(steps).map((links) => links.map(({ step }) => step));
    this.times = new StepTimes(problem);

    const users = resources.map(() => 0);
    for (const { item, places } of steps) {
      for (const resource of item === NONE ? places : [transport.resource]) if (resource !== NONE) users[resource]++;
    }
    const laneCounts = resources.map(({ capacity }, resource) => Math.min(capacity, users[resource]));
    const slotCounts = resources.map(({ slots }) => (slots < items.length ? slots : 0));
    this.lanes = new Units(laneCounts, this.times.ends);
    this.slots = new Units(slotCounts, this.times.ends);
  }

  /** False if it runs into a deadlock. */
  build({ order, places }: Arrangement): boolean {
    this.reset();
    const deferred: number[] = [];
    for (let index = 0; index < order.length; index++) {
      const step = order[index];
      if (this.waits[step] === NONE) continue;
      if (!this.tryToAdd(step, places)) deferred.push(step);
      else {
        for (let at = 0; at < deferred.length; at++) {
          if (!this.tryToAdd(deferred[at], places)) continue;
          deferred.splice(at, 1);
          at = -1;
        }
      }
    }
    return deferred.length === 0;
  }

  /** Like `build`, but takes whichever step can start first, and follows the order only to break ties. */
  buildEagerly({ order, places }: Arrangement): boolean {
    this.reset();
    const ranks = new Int32Array(order.length);
    for (let index = 0; index < order.length; index++) ranks[order[index]] = index;
    const ready = Array.from(order).filter((step) => this.waits[step] === 0);
    let latest = 0;
    while (ready.length > 0) {
      let [best, bestStart] = [NONE, Infinity];
      for (let at = 0; at < ready.length && bestStart > latest && (at < MOST_RIVALS || best === NONE); at++) {
        const start = this.startAt(ready[at], this.choosePlace(ready[at], places));
        if (start < bestStart) [best, bestStart] = [at, start];
      }
      if (best === NONE) return false;
      const [step] = ready.splice(best, 1);
      latest = bestStart;
      this.tryToAdd(step, places);
      for (const follower of new Set(this.followers[step])) {
        if (this.waits[follower] !== 0) continue;
        ready.splice(ready.findLastIndex((other) => ranks[other] < ranks[follower]) + 1, 0, follower);
      }
    }
    return true;
  }

  /** The arrangement that gives this timetable again, with every choice made. */
  arrangement(): Arrangement {
    return { order: Array.from(this.times.order), places: Array.from(this.settled) };
  }

  private reset(): void {
    const { steps, items, pins } = this.problem;
    this.times.count = 0;
    this.lanes.reset();
    this.slots.reset();
    this.settled.fill(NONE);
    for (let step = 0; step < steps.length; step++) this.waits[step] = steps[step].after.length;
    for (let item = 0; item < items.length; item++) this.enter(item, items[item].start, 0);
    for (const pin of pins) this.add(pin.step, pin.place, pin);
  }

  private tryToAdd(step: number, wishes: ArrayLike<number>): boolean {
    if (this.waits[step] !== 0) return false;
    const place = this.choosePlace(step, wishes);
    if (this.needsSlot(step, place) && this.slots.pick(place, 0) === NONE) return false;
    this.add(step, place);
    return true;
  }

  private choosePlace(step: number, wishes: ArrayLike<number>): number {
    const { places, owner, item, skipped } = this.problem.steps[step];
    if (skipped || places.length === 0) return item === NONE ? NONE : this.itemPlaces[item];
    if (places.length === 1) return places[0];
    if (this.settled[owner] !== NONE) return this.settled[owner];
    if (wishes[owner] !== NONE) return wishes[owner];
    let [best, bestStart] = [places[0], Infinity];
    for (const place of places) {
      const arrival = this.startAt(step, place) + (item === NONE ? 0 : this.durationAt(step, place));
      const start = Math.max(arrival, this.lanes.freeAt(this.lanes.pick(place, arrival)));
      if (start < bestStart) [best, bestStart] = [place, start];
    }
    return best;
  }

  private needsSlot(step: number, place: number): boolean {
    const { item } = this.problem.steps[step];
    return item !== NONE && this.itemPlaces[item] !== place && this.slots.limits(place);
  }

  private workerAt(step: number, place: number): number {
    const { item } = this.problem.steps[step];
    if (item === NONE) return place;
    return isJourney(this.itemPlaces[item], place) ? this.problem.transport.resource : NONE;
  }

  private durationAt(step: number, place: number): number {
    const { item, duration, skipped } = this.problem.steps[step];
    if (skipped) return 0;
    return item === NONE ? duration : travelTime(this.problem, this.itemPlaces[item], place);
  }

  /** Infinity if the step needs a slot there and none is free. */
  private startAt(step: number, place: number): number {
    let start = this.times.readyAt(step);
    if (this.needsSlot(step, place)) {
      const slot = this.slots.pick(place, start);
      if (slot === NONE) return Infinity;
      start = Math.max(start, this.slots.freeAt(slot));
    }
    const worker = this.workerAt(step, place);
    return worker === NONE ? start : Math.max(start, this.lanes.freeAt(this.lanes.pick(worker, start)));
  }

  private add(step: number, place: number, pin?: Pin): void {
    const { item, owner, skipped } = this.problem.steps[step];
    const start = pin ? pin.start : this.startAt(step, place);
    const end = pin ? pin.end : start + this.durationAt(step, place);
    const worker = this.workerAt(step, place);
    const lane = worker === NONE ? NONE : this.lanes.pick(worker, start);
    const laneAfter = lane === NONE ? NONE : this.lanes.freedBy[lane];
    if (lane !== NONE) this.lanes.freedBy[lane] = step;

    let slotAfter = NONE;
    this.origins[step] = item === NONE ? place : this.itemPlaces[item];
    if (this.origins[step] !== place) {
      if (this.itemSlots[item] !== NONE) this.slots.freedBy[this.itemSlots[item]] = step;
      slotAfter = this.enter(item, place, start);
    }
    this.places[step] = place;
    this.workers[step] = worker;
    this.laneOf[step] = lane;
    if (!skipped) this.settled[owner] = place;
    this.waits[step] = NONE;
    for (const follower of this.followers[step]) this.waits[follower]--;
    this.times.add(step, start, end, laneAfter, slotAfter);
  }

  /** Gives the step that freed the slot which the item takes. */
  private enter(item: number, place: number, time: number): number {
    const slot = this.slots.limits(place) ? this.slots.pick(place, time) : NONE;
    this.itemPlaces[item] = place;
    this.itemSlots[item] = slot;
    if (slot === NONE) return NONE;
    const freedBy = this.slots.freedBy[slot];
    this.slots.occupy(slot);
    return freedBy;
  }
}
