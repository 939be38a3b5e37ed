import type { Executor, Plugin } from '../../mission/executor.js';
import type { Timer } from '../../tree/clock.js';
import { type Recovery, recoveryOf } from '../plugin.js';
import type { FaultResponse, Faults } from './faults.js';

/** What every monitor is told. */
export interface MonitorOptions {
  /** The name of the fault that it raises. */
  readonly name: string;
  /** `pause` by default. */
  readonly response?: FaultResponse;
}

/** The recovery plugin that another plugin needs. Throws if it has not been set up before. */
export function needRecovery(executor: Executor, plugin: string): Recovery {
  const found = recoveryOf(executor);
  if (!found) throw new Error(`The plugin ${plugin} needs the plugin recovery(). Put that before it.`);
  return found;
}

/** How to watch a heartbeat. */
export interface HeartbeatMonitorOptions extends MonitorOptions {
  /** The longest silence, also from the set-up to the first beat. */
  readonly timeoutMs: number;
}

/** A plugin that raises its fault when `beat` has not been called for too long, and clears it at the next call. */
export function heartbeatMonitor({
  name,
  timeoutMs,
  response = 'pause',
}: HeartbeatMonitorOptions): Plugin & { beat(): void } {
  if (!(timeoutMs > 0)) throw new RangeError(`The timeoutMs of ${name} is ${timeoutMs}. It must be above 0.`);
  let watching: { executor: Executor; faults: Faults } | undefined;
  let timer: Timer | undefined;
  const awaitBeat = (): void => {
    if (!watching) return;
    const { executor, faults } = watching;
    timer?.cancel();
    const message = `There has been no heartbeat for ${timeoutMs} ms.`;
    timer = executor.clock.setTimer(timeoutMs, () => faults.raise({ name, message, response }));
  };
  return {
    name: `monitor ${name}`,
    beat() {
      awaitBeat();
      watching?.faults.clear(name);
    },
    setup(executor) {
      watching = { executor, faults: needRecovery(executor, `monitor ${name}`).faults };
      awaitBeat();
    },
    teardown() {
      timer?.cancel();
      watching?.faults.clear(name);
      watching = undefined;
    },
  };
}

/** How to watch a value. Give `min`, `max` or both. */
export interface ThresholdMonitorOptions extends MonitorOptions {
  readonly min?: number;
  readonly max?: number;
  /** How far the value must come back inside the range before the fault clears. 0 by default. */
  readonly hysteresis?: number;
}

/** A plugin that raises its fault when `report` is given a value out of range, or NaN. */
export function thresholdMonitor(options: ThresholdMonitorOptions): Plugin & { report(value: number): void } {
  const { name, min = -Infinity, max = Infinity, hysteresis = 0, response = 'pause' } = options;
  if (!(hysteresis >= 0 && min + hysteresis <= max - hysteresis) || (min === -Infinity && max === Infinity)) {
    throw new RangeError(`The monitor ${name} needs a min, a max or both, with room between them for its hysteresis.`);
  }
  let faults: Faults | undefined;
  let latest: number | undefined;
  const report = (value: number): void => {
    latest = value;
    if (value >= min + hysteresis && value <= max - hysteresis) faults?.clear(name);
    if (value >= min && value <= max) return;
    const side = value < min ? `below ${min}` : value > max ? `above ${max}` : 'no number';
    faults?.raise({ name, response, message: `The value ${value} is ${side}.` });
  };
  return {
    name: `monitor ${name}`,
    report,
    setup(executor) {
      faults = needRecovery(executor, `monitor ${name}`).faults;
      if (latest !== undefined) report(latest);
    },
    teardown() {
      faults?.clear(name);
      faults = undefined;
    },
  };
}
