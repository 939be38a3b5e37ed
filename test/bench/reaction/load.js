// Repeats one load of reaction.bench.js until it is ended, and tells of each round.
import { LOADS } from './loads.js';

const [name, folder, url, pid] = process.argv.slice(2);
process.on('disconnect', () => process.exit());
for (let round = 1; ; round++) {
  await LOADS[name].round({ folder, url, pid: Number(pid), round });
  process.send(round);
}
