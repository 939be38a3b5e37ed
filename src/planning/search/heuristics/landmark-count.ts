import { IntList, type MemoryGuard } from '../../collections/int-list.js';
import { Lists } from '../../collections/lists.js';
import { Heuristic, type Visit } from '../evaluators.js';
import { adaptCosts, type CostType } from '../search.js';
import { holds, type State } from '../state.js';
import type { Landmark } from './landmarks.js';
import type { RelaxedTask } from './relaxed-task.js';

/**
 * The cost of the landmarks that the path to a state has not passed, and of those that are needed again: goals, and
 * conditions of landmarks still to come. Each costs as much as its cheapest achiever.
 */
export class LandmarkCount extends Heuristic {
  private readonly facts: Lists;
  private readonly enables: Lists;
  private readonly costs: Float64Array;
  private readonly words: number;
  /** For each state, a bit for each landmark that its path has passed. */
  private readonly passed: IntList;
  private readonly absent = new IntList();
  private readonly needed = new IntList();
  private readonly achievers = new IntList();

  constructor(
    private readonly relaxed: RelaxedTask,
    private readonly landmarks: readonly Landmark[],
    costType: CostType,
    prefers: boolean,
    guard: MemoryGuard,
  ) {
    super();
    const operatorCosts = adaptCosts(relaxed.task, costType);
    const isUniform = costType === 'one';
    const least = isUniform ? 1 : operatorCosts.reduce((a, b) => Math.min(a, b), operatorCosts[0] ?? 0);
    this.facts = Lists.of(landmarks.map(({ facts }) => facts));
    this.enables = Lists.of(landmarks.map(({ enables }) => enables));
    this.costs = Float64Array.from(landmarks, (landmark) => {
      const costs = isUniform ? [] : this.achieversOf(landmark).map((operator) => operatorCosts[operator]);
      return costs.reduce((a, b) => Math.min(a, b), costs[0] ?? least);
    });
    this.words = Math.ceil(landmarks.length / 32);
    this.passed = new IntList(guard);
    if (prefers) this.preferred = () => this.listAchievers();
  }

  estimate({ id, parent, state }: Visit): number {
    const { words, absent, needed, landmarks } = this;
    this.passed.extendTo((id + 1) * words);
    const passed = this.passed.items;
    const start = id * words;
    for (let word = 0; word < words; word++) passed[start + word] = parent < 0 ? 0 : passed[parent * words + word];
    absent.length = needed.length = 0;
    for (let landmark = 0; landmark < landmarks.length; landmark++) {
      if (this.holdsIn(state, landmark)) passed[start + (landmark >> 5)] |= 1 << landmark;
      else absent.push(landmark);
    }
    let cost = 0;
    for (let i = 0; i < absent.length; i++) {
      if (!this.isNeeded(absent.items[i], start)) continue;
      needed.push(absent.items[i]);
      cost += this.costs[absent.items[i]];
    }
    return cost;
  }

  override pass(visit: Visit): void {
    this.estimate(visit);
  }

  private holdsIn(state: State, landmark: number): boolean {
    const { starts, items } = this.facts;
    for (let i = starts[landmark]; i < starts[landmark + 1]; i++) if (holds(state, items[i])) return true;
    return false;
  }

  private isNeeded(landmark: number, start: number): boolean {
    const { starts, items } = this.enables;
    if (!this.wasPassed(landmark, start) || this.landmarks[landmark].isGoal) return true;
    for (let i = starts[landmark]; i < starts[landmark + 1]; i++) if (!this.wasPassed(items[i], start)) return true;
    return false;
  }

  private wasPassed(landmark: number, start: number): boolean {
    return (this.passed.items[start + (landmark >> 5)] & (1 << landmark)) !== 0;
  }

  private achieversOf({ facts }: Landmark): number[] {
    const { achievers, operators } = this.relaxed;
    return facts
      .flatMap((fact) => Array.from(achievers.at(fact), (rule) => operators[rule]))
      .filter((operator) => operator >= 0);
  }

  private listAchievers(): IntList {
    this.achievers.length = 0;
    for (const landmark of this.needed.view()) {
      for (const operator of this.achieversOf(this.landmarks[landmark])) this.achievers.push(operator);
    }
    return this.achievers;
  }
}
