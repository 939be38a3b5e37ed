import { messageOf } from '../text/diagnostic.js';
import { positiveMs } from '../text/positive-ms.js';
import type { Clock } from '../tree/clock.js';
import type { LogLevel, NodeInfo } from '../tree/context.js';
import type { TreeDefinition } from '../tree/definition.js';
import { formatFailure } from '../tree/failure.js';
import type { NodeType } from '../tree/node-type.js';
import type { Block } from '../tree/runtime/blocks.js';
import { ClaimTable } from '../tree/runtime/claims.js';
import { atOnce, type Work } from '../tree/slices.js';
import { leftoversOf, savedMission } from '../tree/snapshot/restore.js';
import type { MissionSnapshot } from '../tree/snapshot/snapshot.js';
import { SystemClock } from '../tree/system-clock.js';
import { parseMission } from '../xml/parse-mission.js';
import { catalogOf, treesOf } from './catalog.js';
import { CommandService, type QueuedTask } from './commands/command-service.js';
import type { ExecutorAccess, QueueOptions } from './commands/executor-access.js';
import { Compilers } from './compilers.js';
import { Emitter } from './emitter.js';
import { type ExecutorEvents, printLog } from './executor-events.js';
import type { Journal } from './journal.js';
import { type Lasting, LastingValues } from './lasting.js';
import type { LogEvent, Mission } from './mission.js';
import type { PluginOf, Vocabulary } from './plugin.js';
import { PluginStack } from './plugin-stack.js';
import { type MissionsOwner, RunningMissions } from './running-missions.js';
import type { StartOptions } from './start-options.js';
import type { Task, TaskCommand, TaskFeedback, TaskTransport } from './task.js';

/** Brings nodes, and whatever they need while they run. Its nodes must be readable before `setup`, for the checker. */
export type Plugin = PluginOf<Executor>;

/** How to set up an executor. Its own nodes take the place of plugins' nodes of the same name. */
export interface ExecutorOptions extends Vocabulary, QueueOptions {
  /** They are set up in this order, and torn down in reverse. */
  readonly plugins?: readonly Plugin[];
  /** Real time by default. */
  readonly clock?: Clock;
  /** How often nodes that keep watch are ticked. 10 ms by default. */
  readonly beatMs?: number;
  /** How long a halted action may take to stop before its outcome counts as unknown. 5 s by default. */
  readonly graceMs?: number;
}

const NO_DEFINITION: TreeDefinition = { file: 'executor', trees: [], models: [], warnings: [] };

/** Runs missions, many at once, on one clock and with one set of nodes and resources. `createExecutor` makes it. */
export class Executor extends Emitter<ExecutorEvents> implements TaskTransport {
  readonly clock: Clock;
  /** Lists, cancels, resumes and discards commands, whichever way they came. */
  readonly commands: CommandService;
  private readonly stack = new PluginStack<Executor>(this);
  private readonly claimTable = new ClaimTable(() => this.blocksChanged());
  private readonly compilers: Compilers;
  private readonly running: RunningMissions;
  private readonly lastingValues: LastingValues;
  private closing: Promise<void> | undefined;

  /** @internal */
  constructor(private readonly options: ExecutorOptions) {
    super();
    this.clock = options.clock ?? new SystemClock();
    const beatMs = positiveMs('beatMs', options.beatMs ?? 10);
    const graceMs = positiveMs('graceMs', options.graceMs ?? 5000);
    const shared = { clock: this.clock, beatMs, graceMs, claims: this.claimTable };
    this.compilers = new Compilers(() => this.vocabulary);
    this.running = new RunningMissions(shared, this.compilers, this.asOwner());
    this.commands = new CommandService(this.access(), options);
    this.lastingValues = new LastingValues(options.journal?.handover, (message) => this.log('error', message));
  }

  /** The missions that have not ended. */
  get missions(): Mission[] {
    return this.running.list();
  }

  /** The commands that wait for their turn, the next one first. */
  get queue(): QueuedTask[] {
    return this.commands.queue;
  }

  /** @internal */
  get journal(): Journal | undefined {
    return this.options.journal;
  }

  /** The plugins that are set up, in order. */
  get plugins(): readonly Plugin[] {
    return this.stack.loaded;
  }

  /** Every type of node that missions can use. */
  get nodes(): NodeType[] {
    return [...this.compilers.catalog.nodes.values()];
  }

  /** The definitions whose trees every mission can call. */
  get trees(): TreeDefinition[] {
    return treesOf(this.vocabulary);
  }

  /** The resources that are held, and by which node. One is `blocked` if that node may not have stopped. */
  get claims(): { resource: string; node: NodeInfo; blocked: boolean }[] {
    return this.claimTable.held;
  }

  /** What an action may still be moving. With a journal, a block outlasts the process. */
  get blocks(): Block[] {
    return this.claimTable.blocks;
  }

  /**
   * Says that a blocked resource is at rest, so that it can be claimed again. Returns false, and does nothing, if it is
   * not blocked: no running mission loses a claim.
   */
  unblock(resource: string): boolean {
    return this.claimTable.unblock(resource);
  }

  /**
   * Starts a mission from XML or from a definition. Its first tick comes after this call, so listeners miss nothing.
   * A mission with mistakes throws an InputError, and nothing moves.
   */
  start(source: string | TreeDefinition, options: StartOptions = {}): Mission {
    this.refuseIfClosed();
    return this.running.start(atOnce(this.build(this.read(source, options.tree), options)));
  }

  /**
   * Goes on with a mission from its snapshot. An action that was under way starts again if it is repeatable, and
   * otherwise fails with the code `interrupted`. Throws an InputError, and nothing moves, if the snapshot does not fit.
   */
  async restore(
    source: string | TreeDefinition,
    snapshot: MissionSnapshot,
    { substitute }: Pick<StartOptions, 'substitute'> = {},
  ): Promise<Mission> {
    this.refuseIfClosed();
    const definition = this.prepare(source, savedMission(snapshot).tree);
    // Its leftovers would be the live goals of that mission.
    this.running.refuseIfRunning(snapshot.id);
    await this.stopLeftovers(snapshot);
    this.refuseIfClosed();
    return this.running.restore(definition, snapshot, substitute);
  }

  /** Takes a task client's command. Unlike `start`, it runs commands in turn and reports mistakes as FAILED. */
  submit(command: TaskCommand, onFeedback?: (feedback: TaskFeedback) => void): Task {
    return this.commands.submit(command, { onFeedback });
  }

  /** True until the executor is closed. */
  async waitForServer(): Promise<boolean> {
    return this.closing === undefined;
  }

  /** Sets up one more plugin. Missions that start later can use its nodes. */
  async load(plugin: Plugin): Promise<void> {
    this.refuseIfClosed();
    catalogOf({ plugins: [plugin] });
    await this.stack.load(plugin);
    this.compilers.renew();
  }

  /** Tears a plugin down. Throws an InputError if there is none of that name, or while a mission uses its nodes. */
  async unload(name: string): Promise<void> {
    const unloading = this.stack.unload(this.stack.unused(name, [...this.missions, ...this.queue]));
    this.compilers.renew();
    await unloading;
  }

  /** Writes to the executor's log. For plugins. */
  log(level: LogLevel, message: string): void {
    this.report({ level, message }, false);
  }

  /** For what a plugin knows of the robot, and must still know after a restart at which no mission ran. */
  lasting<Value>(name: string): Lasting<Value> {
    return this.lastingValues.named(name);
  }

  /** Cancels all missions, waits until they have stopped, and tears the plugins down, last first. */
  close(): Promise<void> {
    this.closing ??= this.shutDown(false);
    return this.closing;
  }

  /** Closes it, but suspends the missions in place of canceling them. With a journal, they and the queue can be resumed. */
  suspend(): Promise<void> {
    this.closing ??= this.shutDown(true);
    return this.closing;
  }

  /** @internal What its missions are checked against. */
  get vocabulary(): Vocabulary & { readonly plugins: readonly Plugin[] } {
    const { nodes, enums, trees } = this.options;
    return { nodes, enums, trees, plugins: this.plugins };
  }

  /** Gives the definition, or throws what `start` would. It starts nothing. */
  prepare(source: string | TreeDefinition | undefined, tree: string | undefined): TreeDefinition {
    const definition = this.read(source ?? NO_DEFINITION, tree);
    this.compilers.of(definition).blueprint(tree);
    return definition;
  }

  /** @internal The definition as the plugins would have it run. They may throw an InputError. */
  adapt(given: TreeDefinition, tree: string | undefined): TreeDefinition {
    return this.stack.adapt(given, tree);
  }

  private read(source: string | TreeDefinition, tree: string | undefined): TreeDefinition {
    if (typeof source === 'string') return parseMission(source, { tree, files: this.options.files });
    if (!Array.isArray(source?.trees)) throw new TypeError('A mission is a string of XML, or a TreeDefinition.');
    return source;
  }

  private build(definition: TreeDefinition, options: StartOptions): Work<Mission> {
    return this.running.build(this.adapt(definition, options.tree), options);
  }

  private async stopLeftovers(snapshot: MissionSnapshot): Promise<void> {
    await this.stack.cancelLeftovers(leftoversOf(savedMission(snapshot)));
  }

  private report(event: LogEvent, heard: boolean): void {
    if (!this.emit('log', event) && !heard) printLog(event);
  }

  private refuseIfClosed(): void {
    if (this.closing) throw new Error('The executor is closed.');
  }

  private async shutDown(resumable: boolean): Promise<void> {
    const reason = 'The executor was closed.';
    // At once, or a mission that ends meanwhile would make the next command fail on a closed executor.
    if (resumable) this.commands.suspend();
    // A listener that hears of these cancels must find the executor closed already.
    await Promise.resolve();
    if (!resumable) this.commands.close(reason);
    await Promise.all(this.missions.map((mission) => (resumable ? mission.suspend() : mission.cancel(reason))));
    this.lastingValues.seal();
    await this.commands.stored().catch((error) => this.log('error', `The journal is behind: ${messageOf(error)}`));
    const errors = await this.stack.unloadAll();
    if (errors.length > 0) throw new AggregateError(errors, `A teardown failed: ${errors.map(messageOf).join('; ')}`);
  }

  private blocksChanged(): void {
    const { blocks } = this;
    this.journal?.handover
      ?.saveBlocks(blocks)
      .catch((error) => this.log('error', `The blocks are not stored yet: ${messageOf(error)}`));
    this.emit('blocks', blocks);
  }

  private access(): ExecutorAccess {
    return {
      clock: this.clock,
      claims: this.claimTable,
      nodes: () => this.nodes,
      trees: () => this.trees,
      missions: () => this.missions,
      mission: (id) => this.running.find(id),
      log: (level, message) => this.log(level, message),
      prepare: (definition, tree) => this.prepare(definition, tree),
      beginCompiling: (definition, tree) => this.compilers.of(this.read(definition ?? NO_DEFINITION, tree)).begin(tree),
      build: (definition, command) => this.build(definition, command),
      start: (mission) => {
        this.refuseIfClosed();
        return this.running.start(mission);
      },
      stopLeftovers: (snapshot) => this.stopLeftovers(snapshot),
      stopsLeftoversOf: (type) =>
        this.plugins.some(
          ({ cancelLeftovers, nodes }) =>
            cancelLeftovers && nodes?.includes(this.compilers.catalog.nodes.get(type) as NodeType),
        ),
      restore: (definition, snapshot) => {
        this.refuseIfClosed();
        return this.running.restore(this.prepare(definition, savedMission(snapshot).tree), snapshot);
      },
    };
  }

  private asOwner(): MissionsOwner {
    return {
      journal: this.options.journal,
      savePlugins: () => this.stack.save(),
      restorePlugins: (saved) => this.stack.restore(saved),
      log: (event, heard) => this.report(event, heard),
      started: (mission) => this.emit('start', mission),
      unknownOutcome: (mission, failure) => {
        this.commands.standStill(`The mission before it ended with an unknown outcome: ${formatFailure(failure)}`);
        this.emit('unknownOutcome', { mission, failure });
      },
      ended: (mission, result) => this.emit('end', { mission, result }),
    };
  }
}

/** Makes an executor and sets up its plugins in order. If one fails, those before it are torn down again. */
export async function createExecutor(options: ExecutorOptions = {}): Promise<Executor> {
  const executor = new Executor(options);
  try {
    for (const plugin of options.plugins ?? []) await executor.load(plugin);
    executor.commands.takeOverJournal();
  } catch (error) {
    await executor.close().catch((also) => executor.log('error', messageOf(also)));
    throw error;
  }
  return executor;
}
