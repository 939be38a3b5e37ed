// Takes a host through a scenario as its clients and its owner would, and holds it to what it has told them.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Files, noteXml } from './files.js';
import { GRACE_MS, Life } from './life.js';
import { xmlOf } from './steps.js';
import { World } from './world.js';

const START = Date.UTC(2027, 0, 1);
const ENDINGS = ['SUCCEEDED', 'FAILED', 'CANCELED'];
/** In memory where there is such a folder, since no test here needs a real sync. */
const FOLDER = existsSync('/dev/shm') ? '/dev/shm' : tmpdir();

export class Simulation {
  readonly world = new World();
  private readonly folder = mkdtempSync(join(FOLDER, 'missiontree-'));
  private readonly files: Files;
  /** By id, the commands that were acknowledged: their number of steps, and the result that their client heard. */
  private readonly commands = new Map<string, { steps: number; told?; cancelReason?: string }>();
  /** By id, the runs of schedules: whether they were acknowledged, and their missions so far. */
  private readonly runs = new Map<
    string,
    { isAccepted?: boolean; forbidden?: string; list?: string[]; ids: string[] }
  >();
  private readonly discarded = new Set<string>();
  /** The robots whose block the host has surely stored. */
  private readonly storedBlocks = new Set<string>();
  private sent = 0;
  /** Edits and reloads take turns, so that their order is known. */
  private isEditing = false;
  private life: Life;

  constructor(private readonly scenario) {
    this.files = new Files(this.folder, scenario.overlap);
  }

  /** Gives the promises that were broken. */
  async run(): Promise<string[]> {
    const realNow = Date.now;
    Date.now = () => this.life?.clock.date() ?? START;
    try {
      await this.boot(join(this.folder, 'store1.db'), START, false);
      for (const { kind, afterMs, ...step } of this.scenario.steps) {
        if (afterMs > 0) await this.life.clock.sleep(afterMs);
        this.world.note(`> ${kind} ${JSON.stringify(step)}`);
        await this[kind](step);
      }
      await this.finishAll();
      this.audit();
      await this.life.host.close();
      return this.world.breaches;
    } finally {
      Date.now = realNow;
      this.life.isOver = this.life.clock.isStopped = true;
      rmSync(this.folder, { recursive: true, force: true });
    }
  }

  send({ plan, priority, urgent }): void {
    const id = `m${++this.sent}`;
    const task = this.life.executor.submit({ id, missionPlan: xmlOf(plan), priority, urgent });
    this.life.answer(
      () => task.accepted,
      (isAccepted) => isAccepted && this.commands.set(id, { ...this.commands.get(id), steps: plan.actions.length }),
    );
    this.life.answer(
      () => task.result,
      (told) => told.reason !== 'suspended' && this.commands.has(id) && Object.assign(this.commands.get(id), { told }),
    );
  }

  trigger({ event }): void {
    for (const handle of this.life.host.scheduler.trigger(event)) this.accepting(handle);
  }

  runLater({ delayMs }): void {
    this.accepting(this.life.host.scheduler.runNow('go', { delayMs }));
  }

  cancel({ which }): void {
    const { id, status, isLeftOver } = this.pick(which);
    if (!id) return;
    const reason = `reason ${this.world.trace.length}`;
    const command = this.commands.get(id);
    const isFirst = status !== 'STOPPING' && !isLeftOver && !this.world.forbidden.has(id);
    this.life.answer(
      () => this.life.executor.commands.cancel(id, reason),
      () => {
        this.world.forbidden.set(id, 'it was canceled');
        if (command && isFirst) command.cancelReason ??= reason;
      },
    );
  }

  cancelAll(): void {
    const ids = [...this.commands.keys(), ...this.life.executor.commands.list().map(({ id }) => id)];
    const runs = [...this.runs.values()];
    this.life.answer(
      () => this.life.executor.commands.cancelAll(),
      () => {
        for (const run of runs) run.forbidden = 'all was canceled';
        for (const id of [...ids, ...runs.flatMap((run) => run.ids)]) this.world.forbidden.set(id, 'all was canceled');
      },
    );
  }

  pause({ which }): void {
    const { missions } = this.life.executor;
    void missions[which % missions.length]?.pause();
  }

  resume({ which }): void {
    const { life } = this;
    const { id, isLeftOver } = this.pick(which);
    life.leftAlone.delete(id);
    if (isLeftOver) life.answer(() => life.host.resume(id));
    else life.executor.missions.find((mission) => mission.id === id)?.resume();
  }

  discard({ which }): void {
    const { id, isLeftOver } = this.pick(which);
    if (!isLeftOver) return;
    this.discarded.add(id);
    this.world.seenTo(id);
    this.world.unlock(id);
    this.life.answer(
      () => this.life.executor.commands.discard(id),
      () => this.world.forbidden.set(id, 'it was discarded'),
    );
  }

  /** A person looks, and frees what stands still. */
  unblock(): void {
    for (const { resource } of this.life.executor.blocks) {
      if (this.world.moving.has(resource)) continue;
      this.world.unsure.delete(resource);
      this.life.executor.unblock(resource);
    }
  }

  editMission(): void {
    const { library } = this.life.host.store;
    const mark = this.files.nextMark();
    this.edit(this.files.note, mark, () => library.edit([library.saving('note', noteXml(mark))]));
  }

  deleteMission(): void {
    this.edit(this.files.note, 0, () => this.life.host.deleteMission('note'));
  }

  writeMission({ hasTypo }): void {
    if (!this.isEditing) this.files.writeNote(hasTypo);
  }

  editSchedule({ change }): void {
    const { scheduler } = this.life.host;
    const edit = (work) => () => scheduler.edit(work).stored;
    if (change === 'reorder') {
      this.life.answer(edit(() => scheduler.update('go', { missions: scheduler.get('go').missions.toReversed() })));
    } else {
      const work = () =>
        change === 'delete' ? scheduler.delete('other') : scheduler.enable('other', change === 'enable');
      this.edit(this.files.other, `${change}d`, edit(work));
    }
  }

  writeSchedules(): void {
    if (!this.isEditing) this.files.writeSchedules();
  }

  reload(): void {
    const { life } = this;
    if (this.isEditing) return;
    this.isEditing = true;
    const hasRead = this.files.reading();
    const from = life.log.length;
    life.answer(
      () => life.host.reload(),
      () => {
        this.isEditing = false;
        if (life.isClosing || life.log.slice(from).some((line) => line.includes('ENOSPC'))) return;
        hasRead();
        for (const mismatch of this.files.mismatches(life.host)) this.world.breach(`After a reload ${mismatch}`);
      },
    );
  }

  fillDisk({ forMs }): void {
    const { disk, clock } = this.life;
    disk.isFull = true;
    clock.setTimer(forMs, () => Object.assign(disk, { isFull: false }));
  }

  setDate({ days }): void {
    const { clock } = this.life;
    clock.setDate(clock.date() + days * 86_400_000);
  }

  async terminate({ resume }): Promise<void> {
    const { life } = this;
    life.isClosing = true;
    await life.host.close();
    await life.clock.sleep(0);
    life.isOver = life.clock.isStopped = true;
    await this.reboot(resume);
  }

  async crash({ resume, ...when }): Promise<void> {
    const { life } = this;
    life.crashAt(when);
    await Promise.race([life.crashed, life.clock.sleep(3000)]);
    life.die();
    try {
      life.host.store.close();
    } catch {
      // A dead process only has to let go of its handles.
    }
    await this.reboot(resume);
  }

  private async reboot(resume: boolean): Promise<void> {
    const { life, world } = this;
    world.cutPower();
    // A block that the process had no time to store is kept as a cut-off action is.
    for (const [robot, mission] of world.unsure) {
      if (this.storedBlocks.has(robot)) continue;
      world.unsure.delete(robot);
      world.kept.set(robot, mission);
    }
    for (const [id, why] of world.forbidden) if (why.startsWith('it waited')) world.forbidden.delete(id);
    await this.boot(life.file, life.clock.date() + 500, resume);
  }

  private async boot(file: string, date: number, resume: boolean): Promise<void> {
    const { world, files } = this;
    const life = new Life((this.life?.number ?? 0) + 1, this.folder, file, date);
    this.life = world.life = life;
    this.isEditing = false;
    world.note(`starts${resume ? ' with --resume' : ''}`);
    const hasRead = files.reading();
    await life.open(this.scenario, world.nodesFor(life), resume);
    hasRead();
    for (const mismatch of files.mismatches(life.host)) world.breach(`After a restart ${mismatch}`);

    const { executor, host } = life;
    const ended = new Set(host.store.history.list({ limit: Infinity }).flatMap((run) => (run.endedAt ? run.id : [])));
    for (const { id, isLeftOver } of executor.commands.list()) if (isLeftOver) life.leftAlone.add(id);
    if (!resume && executor.commands.list().length > life.leftAlone.size) world.breach('Work goes on unasked');
    for (const id of this.commands.keys()) {
      if (!ended.has(id) && !executor.commands.find(id)) world.breach(`${id} was accepted, and is not in view`);
    }
    // A crash can come between a block's write and the news of it.
    for (const { resource } of executor.blocks) {
      const mission = world.kept.get(resource);
      if (!ended.has(mission)) continue;
      world.kept.delete(resource);
      world.unsure.set(resource, mission);
    }
    for (const robot of world.unsure.keys()) {
      if (!executor.blocks.some(({ resource }) => resource === robot)) world.breach(`The block of ${robot} is gone`);
    }
    for (const run of host.scheduler.runs().reverse()) this.hear(run);
    host.scheduler.on('run', (run) => life.isOver || this.hear(run));
    for (const mission of executor.missions) this.follow(mission);
    executor.on('start', (mission) => this.follow(mission));
    executor.on('unknownOutcome', ({ mission }) => life.isOver || this.loseTrackOf(mission.id));
  }

  private follow(mission): void {
    const { world, life } = this;
    world.seenTo(mission.id);
    const unlock = () => life.isOver || mission.suspended || world.unlock(mission.id);
    mission.on('status', (status) => status === 'STOPPING' && unlock());
    mission.on('transition', ({ node, status }) => node.type === 'Lock' && status !== 'RUNNING' && unlock());
  }

  private loseTrackOf(mission: string): void {
    const { world, life } = this;
    world.note(`${mission} has an unknown outcome`);
    world.lost.add(mission);
    for (const id of this.commands.keys()) {
      const hasBegun = world.work.has(id) || life.executor.missions.some((each) => each.id === id);
      if (
        !hasBegun &&
        !life.leftAlone.has(id) &&
        !world.forbidden.has(id) &&
        !life.executor.commands.find(id)?.isLeftOver
      )
        world.forbidden.set(id, 'it waited when an outcome became unknown');
    }
    const robots = [...world.unsure].flatMap(([robot, owner]) => (owner === mission ? robot : []));
    for (const robot of robots) this.storedBlocks.delete(robot);
    life.answer(
      () => life.executor.commands.stored(),
      () => robots.map((robot) => this.storedBlocks.add(robot)),
    );
  }

  private hear({ id, missionId, status, scheduleName, position }): void {
    const run = this.runs.get(id) ?? { ids: [] };
    this.runs.set(id, run);
    if (missionId) run.ids[position] = missionId;
    if (missionId && run.forbidden) this.world.forbidden.set(missionId, run.forbidden);
    if (status === 'RUNNING' && scheduleName === 'go') run.list ??= [];
  }

  private accepting({ id, accepted }): void {
    // Equal skips in a row are one record, so such a run has none of its own.
    this.life.answer(
      () => accepted,
      () => this.runs.has(id) && Object.assign(this.runs.get(id), { isAccepted: true }),
    );
  }

  private edit(expected, value, request): void {
    if (this.isEditing) return;
    this.isEditing = true;
    expected.may(value);
    const done = () => Object.assign(this, { isEditing: false });
    this.life.answer(request, () => done() && expected.is(value), done);
  }

  private pick(which: number) {
    const open = this.life.executor.commands.list();
    return open[which % open.length] ?? {};
  }

  /** A person clears every block and pause, and has all that is left go on, until nothing is. */
  private async finishAll(): Promise<void> {
    const { executor, host, clock, disk, leftAlone } = this.life;
    disk.isFull = false;
    leftAlone.clear();
    this.life.answer(() => host.scheduler.edit(() => host.scheduler.enable('often', false)).stored);
    for (let round = 0; round < 200; round++) {
      this.unblock();
      if (executor.blocks.length === 0) executor.commands.resumeAll();
      for (const mission of executor.missions) if (mission.pausedBy.includes('person')) mission.resume();
      await clock.sleep(GRACE_MS);
      if (executor.commands.list().length === 0) return executor.commands.stored();
    }
    this.world.breach(
      `This never ends: ${JSON.stringify(executor.commands.list().map(({ id, status, reason }) => [id, status, reason]))}`,
    );
  }

  private audit(): void {
    const { world, life } = this;
    const history = new Map(life.host.store.history.list({ limit: Infinity }).map((run) => [run.id, run]));
    for (const [id, { steps, told, cancelReason }] of this.commands) {
      const { status, reason } = history.get(id) ?? {};
      if (!ENDINGS.includes(status)) world.breach(`${id} was accepted, and the history has it as ${status}`);
      if (told && (told.status !== status || told.reason !== reason))
        world.breach(`${id} was told ${told.status} ${told.reason}, and is stored as ${status} ${reason}`);
      if (status === 'CANCELED' && cancelReason && !reason.startsWith(cancelReason) && !this.discarded.has(id))
        world.breach(`${id} was canceled for ${cancelReason}, and the history says "${reason}"`);
      if (status === 'SUCCEEDED' && new Set(world.work.get(id)?.done).size !== steps)
        world.breach(`${id} SUCCEEDED without all its steps`);
    }
    for (const id of world.openValves) {
      if (!world.lost.has(id) && !this.discarded.has(id)) world.breach(`The valve of ${id} is still open`);
    }
    const records = new Map(life.host.store.schedules.runs().map((run) => [run.id, run]));
    for (const [id, { isAccepted, ids, list }] of this.runs) {
      const { status, endedAt, reason } = records.get(id) ?? {};
      if ((isAccepted || status) && endedAt === undefined && status !== 'MISSED')
        world.breach(`The run ${id} has no result: it is ${status} (${reason})`);
      const names = ids.map((mission) => `${history.get(mission)?.name} ${history.get(mission)?.status}`);
      const isWhole = ['a,b,c', 'c,b,a'].includes(names.join().replaceAll(' SUCCEEDED', ''));
      if (list && status === 'SUCCEEDED' && !isWhole) world.breach(`The run ${id} SUCCEEDED with ${names}`);
    }
  }
}
