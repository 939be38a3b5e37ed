import type { JointPositions } from '../../kinematics/model/robot.js';
import type { Clock } from '../../tree/clock.js';

export interface JointStateMessage {
  readonly name: readonly string[];
  readonly position: readonly number[];
  readonly velocity: readonly number[];
}

interface Reading {
  readonly position: number;
  readonly speed: number;
  readonly at: number;
  /** Which message it came in. */
  readonly serial: number;
}

/** A joint is at rest below this, in rad/s or m/s. Measured speeds are never quite 0. */
const STILL = 0.05;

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

  hear({ name: names, position: positions, velocity: velocities }: JointStateMessage): void {
    const at = this.clock.now();
    const serial = ++this.#serial;
    names.forEach((name, i) => {
      const position = positions[i];
      if (!Number.isFinite(position)) return;
      const last = this.#readings.get(name);
      const moved = last && position !== last.position ? (1000 * (position - last.position)) / (at - last.at) : 0;
      this.#readings.set(name, {
        position,
        speed: Math.abs(Number.isFinite(velocities[i]) ? velocities[i] : moved),
        at,
        serial,
      });
    });
  }

  /** Only the recent ones. */
  positions(): JointPositions {
    const oldest = this.clock.now() - this.maxAgeMs;
    return Object.fromEntries(
      [...this.#readings].flatMap(([name, { position, at }]) => (at >= oldest ? [[name, position]] : [])),
    );
  }

  /** What the readings after a mark say of these joints. */
  since(serial: number, names: readonly string[]): 'nothing' | 'moving' | 'still' {
    const fresh = names.flatMap((name) => this.#readings.get(name) ?? []).filter((reading) => reading.serial > serial);
    if (fresh.some(({ speed }) => speed > STILL)) return 'moving';
    return fresh.length === names.length ? 'still' : 'nothing';
  }
}
