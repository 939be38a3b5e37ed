// What viewers cost a mission, and how fast Chromium draws a large tree. The viewers run in a process of their own.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { condition, createExecutor, SystemClock } from 'missiontree';
import { serveConsole } from 'missiontree/console';
import { findChromium, launchChromium } from '../console/browser/chromium.js';

export const onRequest = true;

const VIEWERS = 50;
const ROUNDS = 5;
const ROUND_MS = 1500;
const SETTLE_MS = 2000;
const STALL_MS = 5000;
const PAN_FRAMES = 90;

const missionOf = (root) => `<root BTCPP_format="4"><BehaviorTree ID="Main">${root}</BehaviorTree></root>`;
const sequence = (count, child) => `<Sequence>${child.repeat(count)}</Sequence>`;
/** 2,022 nodes, for ever. */
const largeTree = (leaf) =>
  missionOf(`<Repeat num_cycles="-1">${sequence(20, sequence(10, sequence(9, leaf)))}</Repeat>`);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function megabytesInUse() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}

/** Adds up the CPU time of the ticks, which are its timers. */
class MeteredClock extends SystemClock {
  tickMs = 0;

  setTimer(delayMs, callback) {
    return super.setTimer(delayMs, () => {
      const before = cpuMs();
      callback();
      this.tickMs += cpuMs() - before;
    });
  }
}

/**
 * The mission never waits, so every microsecond that viewers take is one that it loses. Its share of the CPU time is
 * compared, and not its speed, which on a shared machine changes by a third from one second to the next.
 */
async function measureViewers() {
  let answers = 0;
  const Yes = condition('Yes', { test: () => ++answers > 0 });
  const clock = new MeteredClock();
  const executor = await createExecutor({ nodes: [Yes], clock });
  async function sample() {
    const [cpuBefore, tickBefore, answersBefore] = [cpuMs(), clock.tickMs, answers];
    await sleep(ROUND_MS);
    const spentMs = cpuMs() - cpuBefore;
    return { share: (clock.tickMs - tickBefore) / spentMs, leafNs: (1e6 * spentMs) / (answers - answersBefore) };
  }
  const unwatched = executor.start(largeTree('<Yes/>'), { repeat: true });
  const bareNs = (await sample()).leafNs;
  unwatched.on('transition', () => {});
  const heardNs = (await sample()).leafNs;
  await unwatched.cancel();

  const { url, close } = await serveConsole(executor);
  const viewers = fork(new URL('./console-viewers.js', import.meta.url));
  const tell = (order) => viewers.send(order) && once(viewers, 'message').then(([bytes]) => bytes);

  // The stalled viewer follows a blackboard of 150 kB that keeps changing, so that its socket is soon full.
  const keys = Array.from({ length: 499 }, (_, index) => [`key${index}`, 'x'.repeat(300)]);
  const counting = '<Repeat num_cycles="-1"><Delay delay_msec="50"><Script code="n += 1"/></Delay></Repeat>';
  const chatty = executor.start(missionOf(counting), { blackboard: { n: 0, ...Object.fromEntries(keys) } });
  const events = (id) => `${url}/api/events?topics=missions,inbox,clock,tree,state,timeline,log,robots&mission=${id}`;
  await tell({ stall: events(chatty.id) });
  await sleep(STALL_MS);

  const busy = executor.start(largeTree('<Yes/>'), { repeat: true });
  await sample();
  const [slowdowns, memory, watched] = [[], [], []];
  let received = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const alone = await sample();
    await tell({ follow: events(busy.id), count: VIEWERS - 1 });
    // The rest after sending 49 trees would flatter the round.
    await sleep(SETTLE_MS);
    slowdowns.push(100 * (alone.share / (await sample()).share - 1));
    watched.push(alone.leafNs);
    memory.push(megabytesInUse());
    received += await tell({ leave: true });
  }
  viewers.kill();
  await Promise.all([close(), executor.close()]);
  return {
    bareNs,
    heardNs,
    watchedNs: median(watched),
    slowdownPercent: median(slowdowns),
    slowdowns,
    megabytesByRound: memory,
    megabytesReceived: received / 1e6,
  };
}

/** Runs in the page: zooms in and out by the wheel, a notch a frame. */
async function wheel(frames) {
  const tree = document.querySelector('[role=tree]');
  const began = performance.now();
  for (let frame = 0; frame < frames; frame++) {
    const deltaY = frame < frames / 2 ? -60 : 60;
    tree.dispatchEvent(new WheelEvent('wheel', { deltaY, clientX: 640, clientY: 400, cancelable: true }));
    await new Promise(requestAnimationFrame);
  }
  return (1000 * frames) / (performance.now() - began);
}

async function measureDrawing() {
  if (!findChromium()) return undefined;
  const executor = await createExecutor();
  const { url, close } = await serveConsole(executor);
  executor.start(largeTree('<Sleep msec="30"/>'));
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript(() => {
    window.drawn = new Promise((resolve) => {
      const look = () =>
        document.querySelector('[role=treeitem]')
          ? setTimeout(() => resolve(performance.now()))
          : requestAnimationFrame(look);
      look();
    });
  });
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busyMs = async () =>
    1000 * (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;
  const [loads, loadCpu] = [[], []];
  for (let load = 0; load < 3; load++) {
    await page.goto(url);
    loads.push(await page.evaluate('drawn'));
    loadCpu.push(await busyMs());
  }
  await page.getByRole('button', { name: 'Fit' }).click();
  const before = await busyMs();
  const framesPerSecond = await page.evaluate(wheel, PAN_FRAMES);
  const cpuMsPerFrame = ((await busyMs()) - before) / PAN_FRAMES;
  await Promise.all([browser.close(), close(), executor.close()]);
  return { drawMs: median(loads), drawCpuMs: median(loadCpu), loads, framesPerSecond, cpuMsPerFrame };
}

export async function measure() {
  return { viewers: await measureViewers(), drawing: await measureDrawing() };
}

export function report({ viewers, drawing }) {
  const list = (values, digits = 1) => values.map((value) => value.toFixed(digits)).join(', ');
  console.log(
    `${VIEWERS} viewers, one stalled, slow a busy mission by ${list([viewers.slowdownPercent])}% (rounds: ${list(viewers.slowdowns)})`,
  );
  console.log(
    `memory after each round: ${list(viewers.megabytesByRound)} MB, while viewers read ${list([viewers.megabytesReceived], 0)} MB`,
  );
  console.log(
    `a leaf takes ${list([viewers.bareNs], 0)} ns with no listener, ${list([viewers.heardNs], 0)} ns with an empty one, and ${list([viewers.watchedNs], 0)} ns with a console`,
  );
  if (!drawing) return console.log('Chromium is not on the PATH or in CHROMIUM, so drawing was not measured.');
  console.log(
    `2,022 nodes are drawn ${list([drawing.drawMs], 0)} ms after the page is asked for, with ${list([drawing.drawCpuMs], 0)} ms of CPU (loads: ${list(drawing.loads, 0)})`,
  );
  console.log(
    `zooming while it runs: ${list([drawing.framesPerSecond], 0)} frames a second, ${list([drawing.cpuMsPerFrame])} ms of CPU each`,
  );
}
