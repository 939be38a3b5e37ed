// The thread that commits, so that no tick waits for a disk. disk.ts starts it.
import { workerData } from 'node:worker_threads';
import { messageOf } from '../../text/diagnostic.js';
import { Database } from '../database.js';
import { commit } from './commit.js';
import type { DiskLink } from './disk.js';
import { type DiskRequest, joiningMessages } from './disk-messages.js';
import { reserveBeside } from './reserve.js';
import type { Verdicts } from './write.js';

const { port, replies } = workerData as DiskLink;
const databases = new Map<string, Database>();

function serve({ file, batch }: DiskRequest): Verdicts {
  try {
    if (batch) {
      const database = databases.get(file) ?? Database.forWriting(file, 'rw');
      databases.set(file, database);
      return commit(database, batch, reserveBeside(file));
    }
    databases.get(file)?.close();
    databases.delete(file);
    return [];
  } catch (error) {
    return batch?.writes.map(() => ({ message: messageOf(error) })) ?? [];
  }
}

function answer(request: DiskRequest): void {
  port.postMessage(serve(request));
  Atomics.add(replies, 0, 1);
  Atomics.notify(replies, 0);
}

port.on('message', joiningMessages(answer));
