import type { TreeDefinition } from '../../tree/definition.js';
import type { Expectation } from '../expectations/expectation.js';
import { NO_DEADLOCK, NO_ERROR } from '../expectations/parse-expectation.js';
import { type RehearsalProgress, type RehearseOptions, wholeNumber } from '../options.js';
import { pluginsOf } from '../run/executor-pool.js';
import { checkNames } from '../scenario/check-names.js';
import { RehearsalSetup } from '../setup.js';
import { withheldTypes } from '../withheld.js';
import { assumptionsOf } from './assumptions.js';
import type { Timing } from './machine/agenda.js';
import { Gaps } from './machine/gaps.js';
import type { Blueprints } from './machine/machine.js';
import { StateSpace } from './machine/state-space.js';
import { Endless } from './search/endless.js';
import { MOST_WITNESSES, StateSearch } from './search/state-search.js';
import type { Proof, Verification } from './verification.js';
import { Replays } from './witness/replays.js';

/** How to prove a mission. Its controls and decorators run their own code, and its leaves are stood in for. */
export interface VerifyOptions extends Omit<RehearseOptions, 'seed' | 'timeLimitMs' | 'maxSteps'> {
  /** The search stops at so many states, and then proves nothing. 500,000 by default. */
  readonly maxStates?: number;
  /** Called now and then. `done` is the number of states found. */
  readonly onProgress?: (progress: RehearsalProgress) => void;
}

const ALWAYS_ASKED: readonly Expectation[] = [
  { text: NO_DEADLOCK, rule: { kind: 'no-deadlock' } },
  { text: NO_ERROR, rule: { kind: 'no-error' } },
];

/** Each is searched only for what the one before has left undecided. */
const TIMINGS: readonly Timing[] = ['none', 'timers', 'beats'];

type Finding = Omit<Proof, 'expectation'>;

const INCOMPLETE: Finding = { outcome: 'undecided', message: 'No breach was found, but the search is not complete.' };
const UNCONFIRMED: Finding = {
  outcome: 'undecided',
  message: 'The search found a way to it that no rehearsal could follow, and could not rule that out.',
};

/** Searches a mission with ever more exact timing, until each expectation is decided. */
class Prover {
  private states = 0;
  private isTimed = false;
  private readonly findings: (Finding | undefined)[] = [];
  private readonly maxStates: number;

  constructor(
    private readonly blueprints: Blueprints,
    private readonly source: string | TreeDefinition,
    private readonly options: VerifyOptions,
  ) {
    this.maxStates = wholeNumber('maxStates', options.maxStates ?? 500_000, 1);
  }

  async run(): Promise<Verification> {
    const { setup, expectations, gaps } = this.blueprints;
    const first = new StateSpace(this.blueprints, TIMINGS[0]);
    checkNames(setup);
    const limit = await this.decideIn(first);
    const all = [...gaps.all, ...(limit ? [limit] : [])];
    const complete = all.length === 0;
    for (const timing of TIMINGS.slice(1)) {
      const isOpen =
        this.findings.includes(UNCONFIRMED) && this.states < this.maxStates && !this.options.signal?.aborted;
      if (isOpen) await this.decideIn(new StateSpace(this.blueprints, timing), complete);
    }
    const verdicts = expectations.map(({ text }, index): Proof => {
      const finding = this.findings[index] ?? INCOMPLETE;
      return { expectation: text, ...(finding.outcome === 'proved' && !complete ? INCOMPLETE : finding) };
    });
    const assumptions = assumptionsOf(setup, first.machine, this.isTimed);
    return { complete, states: this.states, verdicts, assumptions, gaps: all, ...setup.report };
  }

  /** Gives the reason why the search did not come to its end, if it did not. */
  private async decideIn(space: StateSpace, mayProve = true): Promise<string | undefined> {
    const { expectations, gaps } = this.blueprints;
    const { search, end } = await this.searchIn(space);
    this.states += search.graph.size;
    const isWhole = mayProve && end === 'complete' && gaps.all.length === 0;
    const limit = end === 'full' ? this.boundOf(search) : end === 'stopped' ? 'The search was interrupted.' : undefined;
    const endless = new Endless(search.graph);
    const replays = new Replays(this.blueprints.setup, this.source, this.options);
    for (const [index, expectation] of expectations.entries()) {
      if (!this.isOpen(index)) continue;
      const { kind } = expectation.rule;
      // An error may lie in a value that was made up.
      const finite = search.witnesses[index]
        .filter(({ choices }) => kind !== 'no-error' || !space.readsUnknown(choices))
        .map(({ choices }) => ({ stem: choices, loop: [] }));
      const paths = [
        ...finite,
        ...(kind === 'no-deadlock' ? endless.stuck(MOST_WITNESSES) : endless.owing(index, MOST_WITNESSES)),
      ];
      let finding =
        paths.length > 0
          ? UNCONFIRMED
          : isWhole
            ? withoutPath(expectation, search.wasTested[index])
            : this.findings[index];
      for (const [place, path] of paths.entries()) {
        const replay = await replays.of(
          space,
          path,
          expectation,
          kind === 'can-succeed' ? 'met' : 'broken',
          place >= finite.length,
        );
        if (!replay) continue;
        if (kind === 'can-succeed') finding = { outcome: 'proved' };
        else
          finding = {
            outcome: 'broken',
            message: replay.verdict.message,
            counterexample: await replay.counterexample(),
          };
        break;
      }
      this.isTimed ||= space.machine.agenda.timing !== 'none' && paths.length === 0 && isWhole;
      this.findings[index] = finding;
    }
    return limit;
  }

  private isOpen(index: number): boolean {
    return !(index in this.findings) || this.findings[index] === UNCONFIRMED;
  }

  private async searchIn(space: StateSpace): Promise<{ search: StateSearch; end: 'complete' | 'full' | 'stopped' }> {
    const { signal, onProgress } = this.options;
    const limits = {
      maxStates: this.maxStates - this.states,
      signal,
      onProgress: (found: number, waiting: number) => onProgress?.({ done: this.states + found, waiting }),
    };
    for (;;) {
      space.settle((index) => !this.isOpen(index));
      const search = new StateSearch(space, limits);
      const end = await search.run();
      if (end !== 'anew') return { search, end };
    }
  }

  private boundOf({ growing }: StateSearch): string {
    const advice = growing ? `The key "${growing}" takes ever new values: bound it, or` : 'Narrow the scenario, or';
    return `The search reached its limit of ${this.maxStates} states, or of the steps between them. ${advice} raise --max-states.`;
  }
}

/** What a whole search shows that has found no path for an expectation. */
function withoutPath({ rule: { kind } }: Expectation, wasTested: boolean): Finding {
  if (kind === 'can-succeed') return { outcome: 'broken', message: 'It ends SUCCEEDED in none of its states.' };
  if (wasTested) return { outcome: 'proved' };
  if (kind === 'always') return { outcome: 'undecided', message: 'Its keys never all have values. Is one misspelt?' };
  return { outcome: 'proved', message: 'Its occasion never comes.' };
}

/**
 * Searches every state that a mission can reach on the real engine, and proves its scenario's expectations or gives a
 * scenario that breaks each. It always looks for deadlocks, and for errors in scripts and inputs.
 *
 * @throws InputError for a mistake in the mission or in the scenario.
 */
export async function verify(source: string | TreeDefinition, given: VerifyOptions = {}): Promise<Verification> {
  given.signal?.throwIfAborted();
  // The mission is set up again for each replay.
  const plugins = async () => (await pluginsOf(given)).map((plugin) => plugin.forRehearsal?.() ?? plugin);
  const unused = [await plugins()];
  const withheld = withheldTypes({ nodes: given.nodes, plugins: unused[0] });
  const options = { ...given, plugins: async () => unused.pop() ?? plugins(), withheld };
  const setup = await RehearsalSetup.of(source, options);
  const { definition, tree, scenario } = setup;
  const started = await setup.executors.use(async (executor) => {
    // Its first tick never comes.
    const mission = executor.start(definition, { tree, blackboard: { ...scenario.blackboard, ...given.blackboard } });
    mission.on('log', () => {});
    await mission.cancel();
    return { settings: mission.runtime.settings, plugins: [...executor.plugins] };
  });
  const asked = ALWAYS_ASKED.filter(({ rule }) => scenario.expectations.every((it) => it.rule.kind !== rule.kind));
  const expectations = [...scenario.expectations, ...asked];
  return new Prover({ setup, ...started, expectations, gaps: new Gaps() }, source, options).run();
}
