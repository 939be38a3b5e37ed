import type { Executor } from '../../mission/executor.js';
import { InputError } from '../../text/diagnostic.js';
import type { Item, Workcell } from './workcell.js';

const FORMAT = 1;

interface Stored {
  readonly format: number;
  readonly items: readonly (readonly [name: string, item: Item])[];
}

/**
 * Gives a workcell the things that missions added before a restart, and stores those that they add from now on. A thing in
 * the hand of an arm that is no longer among `arms` has gone with it.
 */
export function keepAddedObstacles(workcell: Workcell, arms: readonly string[], executor: Executor): void {
  const lasting = executor.lasting<Stored>('kinematics obstacles');
  const { format, items } = lasting.read() ?? { format: FORMAT, items: [] };
  if (format !== FORMAT) {
    const message = `Its obstacles have format ${format}, and this version reads ${FORMAT}. Update missiontree.`;
    throw InputError.at({ file: 'kinematics' }, 'newer-format', message);
  }
  workcell.inherit(items.filter(([, { heldBy }]) => heldBy === undefined || arms.includes(heldBy)));
  const names = workcell.added.map(([name]) => name);
  if (names.length > 0) executor.log('info', `Obstacles from before the restart: ${names.join(', ')}.`);
  workcell.onChange = () => lasting.write({ format: FORMAT, items: workcell.added });
}
