// The viewers of console.bench.js. Each order is answered, when it is done, with the bytes read since the last.
import { once } from 'node:events';
import { get } from 'node:http';

let readers = [];
let bytes = 0;

const open = (url) => once(get(url), 'response').then(([response]) => response.on('error', () => {}));

async function read(url) {
  const response = await open(url);
  // A viewer has joined when it has the tree.
  await new Promise((resolve) => {
    response.on('data', (chunk) => {
      bytes += chunk.length;
      if (chunk.includes('event: robots')) resolve();
    });
  });
  return response;
}

process.on('message', async ({ stall, follow, count, leave }) => {
  if (stall) (await open(stall)).pause();
  if (follow) readers = await Promise.all(Array.from({ length: count }, () => read(follow)));
  if (leave) for (const reader of readers) reader.destroy();
  process.send(bytes);
  if (leave) bytes = 0;
});
