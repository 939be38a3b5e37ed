import type { Executor } from '../mission/executor.js';
import type { Lasting } from '../mission/lasting.js';
import type { Mission } from '../mission/mission.js';
import type { RehearsedPlugin } from '../rehearsal/plugin.js';
import { InputError } from '../text/diagnostic.js';
import { Inbox } from './asking/inbox.js';
import { questionNodes } from './asking/question-nodes.js';
import { missionAdapter } from './assistance/adapt-mission.js';
import { Arbitrator, type AssistanceRule } from './assistance/arbitrator.js';
import { assisted } from './assistance/assisted.js';
import { askPerson } from './assistance/strategies.js';
import { awaitAssistance } from './assistance/turns.js';
import { beliefNodes } from './monitor/belief-nodes.js';
import { Beliefs, type SavedBeliefs } from './monitor/beliefs.js';
import { Faults } from './monitor/faults.js';
import { fromStored, offerToClear, type StoredFaults, toStored } from './monitor/inherited-faults.js';
import { ExecutionTrace } from './monitor/trace.js';
import { traceActions } from './monitor/trace-actions.js';
import { scenarioSections } from './scenario-sections.js';
import { lineageOf, type Services } from './services.js';
import { TaskOp, taskControls } from './tasks/task-nodes.js';

/** How failures are dealt with. */
export interface RecoveryOptions {
  /** By default a person is asked about every failure. */
  readonly rules?: readonly AssistanceRule[];
  /** Whether every mission runs as if its root were under `Assisted`. */
  readonly wholeMissions?: boolean;
  /** The most answers for one failing step, unless an `Assisted` says otherwise. 10 by default. */
  readonly maxRounds?: number;
  /** The first values of beliefs. */
  readonly beliefs?: Readonly<Record<string, number | boolean>>;
  /** How many entries the trace keeps. 10,000 by default. */
  readonly maxTraceEntries?: number;
}

/** The plugin that `recovery` makes. It serves one executor. */
export interface Recovery extends RehearsedPlugin {
  readonly inbox: Inbox;
  readonly beliefs: Beliefs;
  readonly faults: Faults;
  readonly trace: ExecutionTrace;
}

const NAME = 'recovery';
const SAVED_FORMAT = 1;

/** Assistance, questions to people, beliefs, the trace and the nodes of task files. */
export function recovery(options: RecoveryOptions = {}): Recovery {
  const {
    rules = [{ strategies: [askPerson()] }],
    wholeMissions = false,
    maxRounds = 10,
    maxTraceEntries = 10_000,
  } = options;
  if (!Number.isInteger(maxRounds) || maxRounds < 0) throw new RangeError(`maxRounds is ${maxRounds}. Give a count.`);
  let executor: Executor;
  const date = (): number => executor?.clock.date() ?? 0;
  const trace = new ExecutionTrace(date, maxTraceEntries);
  const beliefs = new Beliefs(date, trace, options.beliefs);
  const inbox = new Inbox((missionId, values) => {
    const mission = executor?.missions.find(({ id }) => id === missionId);
    if (mission) executor?.commands.confine(mission.definition, values);
  });
  let stored: Lasting<StoredFaults> | undefined;
  const storeFaults = (): void => stored?.write(toStored(faults.active));
  const faults = new Faults(trace, () => executor?.missions ?? [], storeFaults);
  const parts = { trace, beliefs, inbox, faults };
  const services: Services = {
    ...parts,
    executor: () => executor,
    missionOf(node) {
      const [top] = lineageOf(node);
      return executor.missions.find(({ root }) => root === top) as Mission;
    },
  };
  const arbitrator = new Arbitrator(rules);
  const logic = [...beliefNodes(beliefs), TaskOp, awaitAssistance(arbitrator, parts.inbox)];
  const greet = (mission: Mission): void => {
    traceActions(mission, trace);
    faults.greet(mission);
    offerToClear(mission, faults, inbox, executor.clock);
  };
  return {
    name: NAME,
    ...parts,
    nodes: [assisted(services, arbitrator, maxRounds), ...questionNodes(services), ...taskControls, ...logic],
    logic: logic.map(({ type }) => type),
    usesWorld: ['Assisted', ...logic.flatMap((node) => (node === TaskOp ? [] : [node.type]))],
    scenario: scenarioSections(services),
    adapt: options.rules || wholeMissions ? missionAdapter(rules, wholeMissions, () => executor) : undefined,
    setup(owner) {
      const lasting = owner.lasting<StoredFaults>(`${NAME} faults`);
      const earlier = fromStored(lasting.read());
      executor = owner.on('start', greet);
      faults.inherit(earlier);
      stored = lasting;
      if (faults.active.length > 0) storeFaults();
      for (const { name, message } of earlier)
        owner.log('warning', `The fault ${name} stands from before the restart: ${message}`);
    },
    save() {
      const saved = beliefs.save();
      return saved.length > 0 ? { format: SAVED_FORMAT, beliefs: saved } : undefined;
    },
    restore(saved) {
      const { format, beliefs: kept } = saved as { format: number; beliefs: SavedBeliefs };
      if (format !== SAVED_FORMAT) {
        const message = `Its beliefs have format ${format}, and this version reads ${SAVED_FORMAT}. Update missiontree.`;
        throw InputError.at({ file: NAME }, 'newer-format', message);
      }
      beliefs.restore(kept);
    },
    teardown() {
      executor.off('start', greet);
      stored = undefined;
    },
  };
}

/** The recovery plugin of an executor, if it has one. */
export function recoveryOf({ plugins }: Pick<Executor, 'plugins'>): Recovery | undefined {
  return plugins.findLast((plugin): plugin is Recovery => plugin.name === NAME && 'inbox' in plugin);
}
