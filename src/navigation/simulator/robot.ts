import { formatPoint, type PlanarPose, planarPose, wrapAngle } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { composePoses, invertPose } from '../../geometry/transform.js';
import type { Clock } from '../../tree/clock.js';
import { atOnce, inSlices, type Work } from '../../tree/slices.js';
import type { BaseCall, BaseContext, Motion, PoseFrames } from '../mobile-base.js';
import type { Battery } from './battery.js';
import { type Chassis, STEP_MS, STEP_S } from './chassis.js';
import { Floor } from './floor.js';
import type { Move } from './move.js';
import { type Occupant, Site } from './site.js';
import type { World } from './world.js';

interface MoveUnderWay {
  readonly kind: string;
  readonly done: Promise<void>;
  /** Ends the move with this error, once the robot is at rest. */
  stop(error: unknown): void;
}

/** What a snapshot keeps of a simulated robot. */
export interface SavedRobot extends PlanarPose {
  readonly battery: number;
  readonly docked: boolean;
}

/** Runs one move at a time on the clock. Between moves it keeps no timer. */
export class Robot {
  readonly #start: Pose;
  #clock: Clock | undefined;
  #startedAt = 0;
  #current: MoveUnderWay | undefined;
  #hasMoved = false;
  #floor: Floor | undefined;
  #place: { readonly site: Site; readonly occupant: Occupant } | undefined;
  #lastStep = { turnRate: 0, acceleration: 0, atMs: 0 };

  constructor(
    readonly chassis: Chassis,
    readonly battery: Battery,
    readonly world: World,
  ) {
    this.#start = chassis.pose;
  }

  get clock(): Clock {
    if (this.#clock) return this.#clock;
    throw new Error('The simulated base has no clock yet. Give it to navigation(), or call connect().');
  }

  /** Its own time, which starts at the first connection and goes on from where it was on another clock. */
  get timeMs(): number {
    return this.#clock ? this.#clock.now() - this.#startedAt : 0;
  }

  get motion(): Motion {
    const { turnRate, acceleration, atMs } = this.#lastStep;
    const speed = Math.abs(this.chassis.speed);
    return this.timeMs - atMs <= STEP_MS ? { speed, turnRate, acceleration } : { speed, turnRate: 0, acceleration: 0 };
  }

  /** It stays the same object until an obstacle comes or goes. */
  get floor(): Floor {
    const { world, timeMs } = this;
    if (!this.#clock) atOnce(world.catchUp(timeMs));
    const wasChanging = world.isChanging;
    const ground = world.groundAt(timeMs);
    if (world.isChanging && !wasChanging) void this.compute(world.catchUp(timeMs));
    if (this.#floor?.ground !== ground)
      this.#floor = new Floor(ground, () => this.#place?.site.neighboursOf(this.#place.occupant) ?? []);
    return this.#floor;
  }

  async connect({ name, clock }: BaseContext): Promise<void> {
    this.disconnect();
    this.#startedAt = clock.now() - this.timeMs;
    this.#clock = clock;
    const { scenery, footprint } = this.world;
    this.#place = {
      site: Site.of(clock, scenery.map),
      occupant: { name, chassis: this.chassis, radius: footprint.radius },
    };
    this.#place.site.occupants.add(this.#place.occupant);
    await this.compute(this.world.catchUp(this.timeMs));
  }

  disconnect(): void {
    this.#place?.site.occupants.delete(this.#place.occupant);
    this.#place = undefined;
  }

  /** Takes no virtual time, and in real time holds up nothing else. */
  compute<T>(work: Work<T>, signal?: AbortSignal): Promise<T> {
    const result = inSlices(work, signal);
    return this.#clock?.hold(result) ?? result;
  }

  save(): SavedRobot {
    const { chassis, battery, timeMs } = this;
    return { x: chassis.x, y: chassis.y, yaw: chassis.yaw, battery: battery.levelAt(timeMs), docked: battery.isDocked };
  }

  /** A robot that has moved in this process knows better than a snapshot where it is. */
  restore({ x, y, yaw, battery, docked }: SavedRobot): void {
    if (this.#hasMoved) return;
    Object.assign(this.chassis, { x, y, yaw });
    if (docked) this.battery.dock(this.timeMs);
    else this.battery.drain(this.timeMs, 0);
    this.battery.set(this.timeMs, battery);
  }

  inMap(pose: Pose): Pose {
    const origin = this.#originOf(pose.frame);
    return origin ? composePoses(origin, pose) : pose;
  }

  /** A base frame that it does not know is the robot's own, unless it is the map or the global frame itself. */
  locate({ globalFrame, baseFrame }: PoseFrames): Pose {
    const isFixed = baseFrame && (baseFrame === globalFrame || lastPartOf(baseFrame) === 'map');
    const pose = this.#originOf(baseFrame) ?? (isFixed ? planarPose(0, 0, 0) : this.chassis.pose);
    const origin = this.#originOf(globalFrame);
    return origin ? { ...composePoses(invertPose(origin), pose), frame: globalFrame } : pose;
  }

  /** It knows the frames of its own body and of its odometry. Any other name means the map. */
  #originOf(frame: string | undefined): Pose | undefined {
    const name = frame && lastPartOf(frame);
    if (name === 'odom') return this.#start;
    return name === 'base_link' || name === 'base_footprint' ? this.chassis.pose : undefined;
  }

  /** Steps the move until it ends, fails or is stopped, and then brakes. Settles when the robot is at rest. */
  async perform(kind: string, move: Move, { signal, onProgress }: BaseCall): Promise<void> {
    signal.throwIfAborted();
    if (this.#current) throw new Error(`The base is busy with ${this.#current.kind}. Wait for that, or abort it.`);
    const { clock, chassis } = this;
    this.#hasMoved = true;
    let outcome: { error: unknown } | 'arrived' | undefined;
    const stop = (error: unknown): void => {
      outcome ??= { error };
    };
    let isPreparing = false;
    const prepare = (): void => {
      const work = outcome || isPreparing ? undefined : move.prepare?.(this.floor);
      if (!work) return;
      isPreparing = true;
      this.compute(
        until(() => outcome !== undefined, work),
        signal,
      ).then(() => {
        isPreparing = false;
      }, stop);
    };
    const done = new Promise<void>((resolve) => {
      const step = (): void => {
        if (signal.aborted) stop(signal.reason);
        try {
          if (this.#step(outcome ? undefined : move)) outcome ??= 'arrived';
          const progress = move.progress();
          if (progress) onProgress?.(progress);
          prepare();
        } catch (error) {
          stop(error);
        }
        if (outcome && chassis.speed === 0) {
          this.#current = undefined;
          chassis.isUnderWay = false;
          resolve();
        } else clock.setTimer(STEP_MS, step);
      };
      clock.setTimer(STEP_MS, step);
    });
    this.#current = { kind, done, stop };
    prepare();
    await done;
    if (typeof outcome === 'object') throw outcome.error;
  }

  async cancel(kind: string): Promise<void> {
    if (this.#current?.kind !== kind) return;
    this.#current.stop(new Error('Someone else canceled the move.'));
    await this.#current.done;
  }

  /** With no move, it brakes. */
  #step(move: Move | undefined): boolean {
    const { chassis, battery, floor, timeMs } = this;
    const { yaw, speed } = chassis;
    chassis.isUnderWay = false;
    chassis.speedShare = this.world.speedShareAt(chassis);
    if (move && !battery.isDocked && battery.levelAt(timeMs) === 0) {
      throw new Error(`The battery ran out at ${formatPoint(chassis)}.`);
    }
    if (!move) chassis.drive(0, floor);
    const hasArrived = move?.step(floor) ?? false;
    if (chassis.speed !== 0 || chassis.yaw !== yaw) battery.drain(timeMs, STEP_MS);
    this.#lastStep = {
      turnRate: wrapAngle(chassis.yaw - yaw) / STEP_S,
      acceleration: (chassis.speed - speed) / STEP_S,
      atMs: timeMs,
    };
    return hasArrived;
  }
}

/** Several robots put their namespaces before the names of their frames. */
function lastPartOf(frame: string): string {
  return frame.slice(frame.lastIndexOf('/') + 1);
}

function* until(isOver: () => boolean, work: Work<void>): Work<void> {
  for (const _slice of work) {
    yield;
    if (isOver()) return;
  }
}
