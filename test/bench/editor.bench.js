// How soon Chromium shows a graphical edit of a large tree.
import { serveConsole } from 'missiontree/console';
import { openHost } from 'missiontree/host';
import { findChromium, launchChromium } from '../console/browser/chromium.js';

export const onRequest = true;

const ROUNDS = 9;
/** The key of each, on a leaf. */
const EDITS = { move: { key: 'ArrowDown', shiftKey: true }, 'switch off': { key: 's' }, remove: { key: 'Delete' } };

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const nested = (counts, indent) =>
  counts.length === 0
    ? `${indent}<Sleep msec="30"/>\n`
    : `${indent}<Sequence>\n${nested(counts.slice(1), `${indent}  `).repeat(counts[0])}${indent}</Sequence>\n`;
/** 2,021 nodes. */
const XML = `<root BTCPP_format="4">\n  <BehaviorTree ID="Main">\n${nested([20, 10, 9], '    ')}  </BehaviorTree>\n</root>\n`;

/** Runs in the page: from a key to the end of the first frame in which the drawing has changed. */
async function timeOf(key) {
  const tree = document.querySelector('[role=tree]');
  const before = tree.innerHTML;
  const began = performance.now();
  tree.dispatchEvent(new KeyboardEvent('keydown', { ...key, bubbles: true, cancelable: true }));
  do await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  while (tree.innerHTML === before);
  return performance.now() - began;
}

export async function measure() {
  if (!findChromium()) return undefined;
  const host = await openHost({ log: { level: 'error' } });
  host.store.library.save('large', XML);
  const [{ url }, browser] = await Promise.all([serveConsole(host), launchChromium()]);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busyMs = async () =>
    1000 * (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;
  await page.goto(`${url}/#/editor/large?line=6&column=12`);
  await page.getByText('No problems found').waitFor();
  const figures = {};
  for (const [name, key] of Object.entries(EDITS)) {
    const [wall, cpu] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      for (const each of [key, { key: 'z', ctrlKey: true }]) {
        const before = await busyMs();
        wall.push(await page.evaluate(timeOf, each));
        cpu.push((await busyMs()) - before);
      }
    }
    figures[name] = { medianMs: median(wall), longestMs: Math.max(...wall), cpuMs: median(cpu) };
  }
  await Promise.all([browser.close(), host.close()]);
  return figures;
}

export function report(figures) {
  if (!figures) return console.log('Chromium is not on the PATH or in CHROMIUM, so nothing was measured.');
  for (const [name, { medianMs, longestMs, cpuMs }] of Object.entries(figures)) {
    const [usual, longest, cpu] = [medianMs, longestMs, cpuMs].map((ms) => ms.toFixed(0));
    console.log(
      `${name}, and its undo, in 2,021 nodes: shown after ${usual} ms (at most ${longest}), with ${cpu} ms of CPU`,
    );
  }
}
