import type { TreeDefinition } from '../../../tree/definition.js';
import type { Expectation } from '../../expectations/expectation.js';
import type { RehearseOptions } from '../../options.js';
import type { Verdict } from '../../rehearsal.js';
import type { Profile } from '../../run/profiles.js';
import { type Outcome, runOnce } from '../../run/rehearsal-run.js';
import type { ScenarioData } from '../../scenario/scenario-data.js';
import { SCENARIO_VERSION } from '../../scenario/schema.js';
import type { Counterexample } from '../../search/exploration.js';
import { durationOf, gistOf, givenKeys, plainestName, shrink, toYaml } from '../../search/scenario-file.js';
import { RehearsalSetup } from '../../setup.js';
import { formatTime } from '../../time.js';
import type { StateSpace } from '../machine/state-space.js';
import type { Trace } from '../machine/trace.js';
import type { Lasso } from '../search/endless.js';
import { schedulesOf } from './schedule.js';
import { FORMS, scriptsOf, type TimedPath } from './scripts.js';

/** A loop is gone round so often before its last round is taken for every later one. */
const ROUNDS = 3;
const MOST_CAUSES = 12;
/** A replay is given this long after the last step of its path. */
const AFTERWARDS_MS = 10_000;
/** Enough for any path but one that waits in a busy loop, and few enough to be tried often. */
const FEW_STEPS = 3000;

/** A rehearsal that does what a path does. */
export interface Replay {
  readonly verdict: Verdict;
  counterexample(): Promise<Counterexample>;
}

/** What departs from the ordinary course, in words. */
function causesOf({ trace, times }: TimedPath, until: number): string[] {
  const causes: [step: number, text: string][] = Object.entries(trace.inputs).map(([key, it]) => [
    0,
    `${key} is ${JSON.stringify(it)}`,
  ]);
  for (const { profile, way, result, calledIn, endedIn = calledIn, stops } of trace.calls) {
    const { path } = profile.label;
    const lasted = (times[stops[0]?.haltedIn ?? calledIn] - times[calledIn]) / 1000;
    if (way.pace === 'hangs') causes.push([calledIn, `${path} hangs`]);
    else if (result === 'lost') causes.push([endedIn, `the outcome of ${path} is lost`]);
    else if (result === 'failure') causes.push([endedIn, `${path} ${profile.isCondition ? 'is false' : 'fails'}`]);
    else if (lasted > 1000) causes.push([calledIn, `${path} has not ended after ${formatTime(lasted)}`]);
  }
  for (const [step, { event }] of trace.steps.entries()) {
    const when = `at ${formatTime(times[step] / 1000)}`;
    if (event?.set) causes.push([step, `${Object.keys(event.set).join(', ')} is set ${when}`]);
    if (event?.do) causes.push([step, `a ${event.do.replace('-', ' ')} ${when}`]);
  }
  const texts = causes
    .filter(([step]) => step < until)
    .sort(([a], [b]) => a - b)
    .map(([, text]) => text);
  const counted = [...new Set(texts)].map((text) => {
    const count = texts.filter((each) => each === text).length;
    return count > 1 ? `${text} (${count} times)` : text;
  });
  return counted.length > MOST_CAUSES
    ? [...counted.slice(0, MOST_CAUSES), `${counted.length - MOST_CAUSES} more`]
    : counted;
}

/** Turns the paths of a search into scenarios, and rehearses those. Nothing is called broken that a rehearsal does not show. */
export class Replays {
  /** The scripts that keep every leaf of the robot from running its code. */
  private readonly base: NonNullable<ScenarioData['leaves']>;
  private readonly names = new Map<Profile, string>();

  constructor(
    private readonly setup: RehearsalSetup,
    private readonly source: string | TreeDefinition,
    private readonly options: RehearseOptions,
  ) {
    const coded = setup.profiles.fixed.filter(({ hasCode, isRobotLeaf }) => hasCode && isRobotLeaf);
    this.base = Object.fromEntries(coded.map(({ isCondition, id }) => (isCondition ? [id, true] : ['*', 'success'])));
  }

  /** Undefined if no rehearsal can follow the path to this outcome. */
  async of(
    space: StateSpace,
    path: Lasso,
    expectation: Expectation,
    outcome: Verdict['outcome'],
    isEndless: boolean,
  ): Promise<Replay | undefined> {
    const { stem, loop } = path;
    const rounds = (count: number): Trace => space.traceOf([stem, ...new Array(count).fill(loop)].flat());
    const [firstRound, secondRound, lastRound] =
      loop.length > 0 ? [0, 1, ROUNDS - 1].map((it) => rounds(it).steps.length) : [];
    // One more round shows how the calls end that the last one begins.
    const whole = rounds(loop.length > 0 ? ROUNDS + 1 : 0);
    const cut = loop.length > 0 ? rounds(ROUNDS).steps.length : Infinity;
    const trace = Object.assign(whole, { calls: whole.calls.filter(({ calledIn }) => calledIn < cut) });
    const others = this.setup.scenario.expectations.map(({ text }) => text).filter((text) => text !== expectation.text);
    for (const form of FORMS) {
      for (const times of schedulesOf(trace.steps, space.machine.runtime.settings.beatMs)) {
        const timed = { trace, times, lastRound, nameOf: this.nameOf };
        const causes = causesOf(timed, secondRound ?? Infinity);
        if (firstRound !== undefined && causes.length > 0) causes.push('and so on');
        // A round that is given by its times cannot be repeated, so the rehearsal ends with it.
        const isCutOff = isEndless && form !== 'lists' && loop.length > 0;
        const untilMs = isCutOff
          ? Math.max(times[cut - 1] / 1000, 0.001)
          : (times[times.length - 1] / 1000) * (isEndless ? ROUNDS : 1) + AFTERWARDS_MS;
        const scenario = this.scenarioOf(timed, form, causes, untilMs, [expectation.text, ...others]);
        const replay = await this.tryOut(scenario, causes, outcome, isEndless);
        if (replay) return replay;
      }
    }
    return undefined;
  }

  private readonly nameOf = (profile: Profile): string => {
    const name =
      this.names.get(profile) ??
      plainestName(profile, this.setup.profiles.fixed) ??
      `${profile.id}::${profile.label.uid}`;
    this.names.set(profile, name);
    return name;
  };

  private scenarioOf(
    path: TimedPath,
    form: (typeof FORMS)[number],
    causes: readonly string[],
    untilMs: number,
    expect: string[],
  ): ScenarioData {
    const { setup } = this;
    const { leaves, events } = scriptsOf(path, form);
    return {
      version: SCENARIO_VERSION,
      description: causes.join('; ') || 'no fault',
      tree: setup.tree,
      timeLimit: durationOf(untilMs),
      blackboard: { ...setup.scenario.blackboard, ...path.trace.inputs, ...givenKeys(setup, true) },
      leaves: { ...this.base, ...leaves },
      events,
      expect,
    };
  }

  private async tryOut(
    scenario: ScenarioData,
    causes: string[],
    wanted: Verdict['outcome'],
    isEndless: boolean,
  ): Promise<Replay | undefined> {
    let maxSteps: number | undefined = FEW_STEPS + JSON.stringify(scenario.leaves).length;
    let first = await this.rehearse(scenario, maxSteps);
    if (!isEndless && first.reason?.includes(`limit of ${maxSteps} steps`) && first.verdicts[0].outcome !== wanted) {
      maxSteps = undefined;
      first = await this.rehearse(scenario, maxSteps);
    }
    const [verdict] = first.verdicts;
    if (verdict.outcome !== wanted || (isEndless && first.status !== 'UNFINISHED')) return undefined;
    const counterexample = async (): Promise<Counterexample> => {
      const alone = { ...scenario, expect: scenario.expect?.slice(0, 1) };
      const single = await this.rehearse(alone, maxSteps);
      const [whole, outcome] = single.verdicts[0].message === verdict.message ? [alone, single] : [scenario, first];
      const isSame = async (data: ScenarioData): Promise<boolean> =>
        !this.setup.options.signal?.aborted &&
        (data.timeLimit !== undefined || outcome.status !== 'UNFINISHED') &&
        Object.keys(this.base).every((name) => data.leaves?.[name] !== undefined) &&
        (await this.rehearse(data, maxSteps).then(gistOf, () => undefined)) === gistOf(outcome);
      return { causes, scenario: toYaml(await shrink(whole, isSame)), timeline: outcome.timeline };
    };
    return { verdict, counterexample };
  }

  private async rehearse(scenario: ScenarioData, maxSteps: number | undefined): Promise<Outcome> {
    const { tree, seed, timeLimitMs, signal, ...options } = this.options;
    const blackboard = givenKeys(this.setup, false);
    return runOnce(await RehearsalSetup.of(this.source, { ...options, blackboard, scenario, maxSteps }));
  }
}
