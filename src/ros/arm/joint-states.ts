import type { JointPositions } from '../../kinematics/model/robot.js';
import type { Clock } from '../../tree/clock.js';
import { type RosTime, toMilliseconds } from '../messages/time.js';

export interface JointStateMessage {
  readonly header?: { readonly stamp: RosTime };
  readonly name: readonly string[];
  readonly position: readonly number[];
  readonly velocity: readonly number[];
}

/** How some joints were moving, and how long ago. */
export interface JointMotion {
  readonly positions: readonly number[];
  readonly velocities: readonly number[];
  readonly ageMs: number;
}

interface Sample {
  readonly position: number;
  /** On its publisher's clock. */
  readonly stamp: number;
}

interface Reading {
  readonly position: number;
  readonly speed: number;
  readonly at: number;
  /** Which message it came in. */
  readonly serial: number;
  /** The latest samples, back to the first that is `BASELINE_MS` old. */
  readonly trail: readonly Sample[];
  /** Our clock less the publisher's, as the quickest message has shown it. */
  readonly skew: number;
}

/** A joint is at rest below this, in rad/s or m/s. Measured speeds are never quite 0. */
const STILL = 0.05;
/** A velocity is worked out from positions at least this far apart. Much hardware reports none, or always 0. */
const BASELINE_MS = 20;
/** How fast two clocks may drift apart. */
const DRIFT = 1e-3;

/** The latest reading of each joint. A robot may have several publishers, each for some of its joints. */
export class JointStates {
  readonly #readings = new Map<string, Reading>();
  #serial = 0;

  constructor(
    private readonly clock: Clock,
    private readonly maxAgeMs: number,
  ) {}

  /** Marks this moment, for `since`. */
  get serial(): number {
    return this.#serial;
  }

  hear({ header, name: names, position: positions, velocity: velocities }: JointStateMessage): void {
    const at = this.clock.now();
    const serial = ++this.#serial;
    const stamp = (header && toMilliseconds(header.stamp)) || at;
    names.forEach((name, i) => {
      const position = positions[i];
      if (!Number.isFinite(position)) return;
      const last = this.#readings.get(name);
      const moved = last && position !== last.position ? (1000 * (position - last.position)) / (at - last.at) : 0;
      const speed = Math.abs(Number.isFinite(velocities[i]) ? velocities[i] : moved);
      // A clock that was set begins anew.
      const earlier = last && Math.abs(at - stamp - last.skew) < this.maxAgeMs ? last : undefined;
      const samples = [...(earlier?.trail.filter((sample) => sample.stamp < stamp) ?? []), { position, stamp }];
      const oldest = samples.findLastIndex((sample) => sample.stamp <= stamp - BASELINE_MS);
      const skew = Math.min(at - stamp, earlier ? earlier.skew + DRIFT * (at - earlier.at) : Infinity);
      this.#readings.set(name, { position, speed, at, serial, trail: samples.slice(Math.max(0, oldest)), skew });
    });
  }

  /** Only the recent ones. */
  positions(): JointPositions {
    const oldest = this.clock.now() - this.maxAgeMs;
    return Object.fromEntries(
      [...this.#readings].flatMap(([name, { position, at }]) => (at >= oldest ? [[name, position]] : [])),
    );
  }

  /** Undefined unless each of these joints has been read twice. */
  motionOf(names: readonly string[]): JointMotion | undefined {
    const readings = names.flatMap((name) => this.#readings.get(name) ?? []).filter(({ trail }) => trail.length > 1);
    if (readings.length < names.length) return undefined;
    const ends = readings.map(({ trail, skew }) => ({ first: trail[0], last: trail[trail.length - 1], skew }));
    return {
      positions: ends.map(({ last }) => last.position),
      velocities: ends.map(({ first, last }) => (1000 * (last.position - first.position)) / (last.stamp - first.stamp)),
      ageMs: Math.max(...ends.map(({ last, skew }) => this.clock.now() - last.stamp - skew)),
    };
  }

  /** What the readings after a mark say of these joints. */
  since(serial: number, names: readonly string[]): 'nothing' | 'moving' | 'still' {
    const fresh = names.flatMap((name) => this.#readings.get(name) ?? []).filter((reading) => reading.serial > serial);
    if (fresh.some(({ speed }) => speed > STILL)) return 'moving';
    return fresh.length === names.length ? 'still' : 'nothing';
  }
}
