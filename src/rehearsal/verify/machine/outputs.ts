import { plainValue } from '../../../tree/numeric-text.js';
import { freshCopy } from '../../run/fresh-copy.js';
import { samplesFor } from '../../scenario/samples.js';
import type { Possibilities } from '../../scenario/scenario.js';
import type { Bench } from './bench.js';
import type { Cell } from './keys.js';
import type { SearchedNode } from './searched-node.js';

type Values = Readonly<Record<string, unknown>>;

const UNWRITTEN = Symbol('unwritten');

interface Output {
  /** Empty for a key that the node writes without a port. */
  readonly port: string;
  readonly cell: Cell;
  /** All the values that it can write, if they are known. */
  readonly values: readonly unknown[] | undefined;
  readonly samples: readonly unknown[];
  /** Whether the port may as well be an input, so that a value which is there can stay. */
  readonly mayKeep: boolean;
  readonly source: Cell['unknownFrom'];
}

/** What the stand-in of one node writes. */
export class Outputs {
  private readonly outputs: readonly Output[];

  constructor(
    private readonly bench: Bench,
    { node, profile }: SearchedNode,
    possible: Possibilities['outputs'],
  ) {
    const named = possible.filter(({ selector }) => selector.matches(profile));
    named.sort((a, b) => a.selector.rank(profile) - b.selector.rank(profile));
    const listed: Possibilities['inputs'] = Object.assign({}, ...named.map(({ ports }) => ports));
    const written = node.blueprint.ports.filter(({ port, key }) => port.direction !== 'input' && key !== undefined);
    const portless = (profile.type.keysUsed?.(node.attributes).writes ?? []).map((key) => ({
      name: '',
      key,
      port: undefined,
    }));
    this.outputs = [...written, ...portless].map(({ name, port, key = '' }) => {
      const cell = bench.keys.cellOf(node.blackboard.entry(key));
      const few = port?.type.name === 'boolean' ? [true, false] : port?.type.choices;
      const usual = profile.outputs?.[name];
      return {
        port: name,
        cell,
        values: Object.hasOwn(listed, name) ? listed[name] : few,
        samples: usual === undefined ? samplesFor(cell.use, port) : [usual],
        mayKeep: port?.direction === 'inout',
        source: { node, port: name },
      };
    });
  }

  /** An action may write at any time. What it writes is known only if the scenario, or the port's type, tells. */
  doubt(scripted: readonly (Values | undefined)[]): void {
    for (const { port, cell, values, source } of this.outputs) {
      if (cell.decides && !values && !scripted.some((it) => it && Object.hasOwn(it, port))) cell.unknownFrom = source;
    }
  }

  /** Writes what the scenario scripts and, after a success, the other outputs too. Gives those that a replay needs. */
  write(scripted: Values = {}, hasSucceeded = false): Values | undefined {
    let written: Record<string, unknown> | undefined;
    for (const output of this.outputs) {
      const { port, cell } = output;
      if (!cell.matters) continue;
      const isScripted = Object.hasOwn(scripted, port);
      const options = isScripted ? [scripted[port]] : hasSucceeded ? this.optionsOf(output) : [];
      if (options.length === 0) continue;
      const value = this.bench.pick(options);
      if (value === UNWRITTEN) continue;
      cell.entry.write(freshCopy(value));
      if (!isScripted && !output.values) cell.unknownFrom = output.source;
      if (port) written = { ...written, [port]: value };
    }
    return written;
  }

  /** Samples prove nothing, but they may show a breach. */
  private optionsOf({ cell, values, samples, mayKeep }: Output): readonly unknown[] {
    if (values) return values;
    if (mayKeep && cell.value !== undefined) {
      // Some nodes ask only whether a key was written.
      return cell.use.readers.some(({ ignoresValue }) => ignoresValue) ? [UNWRITTEN, plainValue(cell.value)] : [];
    }
    return cell.decides ? samples : samples.slice(0, 1);
  }
}
