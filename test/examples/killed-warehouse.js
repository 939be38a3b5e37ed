// Opens the host of the file that it is given, starts a delivery and a patrol, and dies when a person is asked.
import { VirtualClock } from 'missiontree';
import { openHost, readHostFile } from 'missiontree/host';
import { recoveryOf } from 'missiontree/recovery';

const clock = new VirtualClock({ startAt: Date.parse('2026-01-05T12:00Z') });
const executor = (await openHost(await readHostFile(process.argv[2]), { clock })).executor();
recoveryOf(executor).inbox.on('open', () => process.kill(process.pid, 'SIGKILL'));
executor.submit({ tree: 'deliver', id: 'delivery' });
executor.submit({ tree: 'patrol', id: 'round' });
