import { build } from 'esbuild';
import { action, UnknownOutcomeError } from 'missiontree';
import { expect, test } from 'vitest';
import { missionOf } from '../../run-tree.js';
import { READ_ONLY_TOKEN, served, TOKEN } from '../served.js';
import { useBrowser } from './page.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const ESCAPED = MARKUP.replace('<', '&lt;').replace('>', '&gt;');

const open = useBrowser();

test('start, watch, pause, hit a breakpoint, force a result and cancel', async () => {
  const { host, url } = await served();
  host.store.library.save(
    'errand',
    missionOf(
      '<Sequence><NavigateToPose name="drive" goal="{to}"/><Work name="grasp"/><Work name="hold" takes="600000"/></Sequence>',
    ),
  );
  const { page, named, press, sees, node } = await open(url);
  await press('Start a mission');
  await page.getByRole('dialog').getByLabel('Blackboard').fill('to = 900;0;0');
  await press('Start');
  await node('drive, RUNNING');
  await sees(/distance remaining/);
  await named('img', /robot is at 0\.[1-9]/)
    .or(named('img', /robot is at [1-9]/))
    .waitFor();

  await press('Pause');
  await sees('Nothing new starts');
  expect(host.executor().missions[0].status).toBe('PAUSED');
  await named('treeitem', 'grasp, IDLE').click();
  await press('Breakpoint');
  await node('grasp, IDLE, breakpoint');
  await named('treeitem', 'drive, RUNNING').click();
  await sees('{to} = 900;0;0');
  await page.getByLabel('Result to force').selectOption('Success, once');
  await press('Force');
  await node('drive, RUNNING, forced to SUCCESS');
  await press('Resume');
  await sees('Stopped before grasp.');
  await named('treeitem', 'grasp, stopped here, breakpoint').click();
  await press('Breakpoint');
  await node('grasp, stopped here');
  await press('Step');
  await sees('Stopped before hold.');
  await press('Resume');
  await node('hold, RUNNING');
  await press('Cancel');
  await node('hold, HALTED');
  await sees('canceled in the console');
});

test('answer a question and a request for help', async () => {
  const { host, url } = await served();
  const { named, press, sees, go } = await open(url);
  const xml = missionOf(
    '<Sequence><Choose question="Which bay?" choices="north;south" answer="{bay}"/><Assisted><Sequence><Work jams="true"/><Work/></Sequence></Assisted></Sequence>',
  );
  const { result } = host.executor().submit({ missionPlan: xml });
  await named('link', 'Answer').click();
  await press('south');
  await sees('The drawer is stuck.');
  await press('Skip the step');
  expect(await result).toMatchObject({ status: 'SUCCEEDED', blackboard: { bay: 'south' } });
  await go('Inbox');
  await sees('Nothing waits for you');
});

test('see on a phone what is blocked, and unblock it', async () => {
  const Lose = action('Lose', { claims: () => 'arm', run: () => Promise.reject(new UnknownOutcomeError('Lost.')) });
  const { host, url } = await served();
  await host.executor().load({ name: 'loser', nodes: [Lose] });
  const { page, press, sees, named } = await open(url);
  await page.setViewportSize({ width: 360, height: 740 });
  host.executor().submit({ missionPlan: missionOf('<Lose name="reach"/>') });
  await sees('arm is blocked: reach may not have stopped.');
  const { x, width } = await named('link', 'Editor').boundingBox();
  expect(x + width).toBeLessThanOrEqual(360);
  await press('Unblock');
  await named('button', 'Unblock').waitFor({ state: 'detached' });
  expect(host.executor().claims).toEqual([]);
});

test('replay a failure', async () => {
  const { host, url } = await served();
  const xml = missionOf(
    '<Sequence><Work name="reach" takes="100"/><Work name="pull" takes="100" jams="true"/></Sequence>',
  );
  await host.executor().submit({ missionPlan: xml, name: 'drawer' }).result;
  const { page, named, press, sees, node } = await open(`${url}/#/history`);
  await named('link', 'drawer').click();
  await node('pull, FAILURE');
  await sees('The drawer is stuck.');
  await press('Previous event');
  await press('Previous event');
  await node('pull, RUNNING');
  await page.getByRole('slider').press('Home');
  await press('Next event');
  await node('reach, RUNNING');
  await node('pull, IDLE');
  await press('Play');
  await node('pull, FAILURE');
});

test('sign in and steer by keyboard alone; the read-only token only looks', async () => {
  const { host, url } = await served({ token: TOKEN, readOnlyToken: READ_ONLY_TOKEN });
  host
    .executor()
    .submit({ missionPlan: missionOf('<Sequence><Sleep name="a" msec="600000"/><Work name="b"/></Sequence>') });
  const viewer = await open(`${url}/#token=${READ_ONLY_TOKEN}`);
  await viewer.node('a, RUNNING');
  expect([await viewer.named('button', 'Cancel').isDisabled(), viewer.page.url()]).toEqual([true, `${url}/`]);

  const { page, named, node, keys } = await open(url);
  async function tabTo(target) {
    await target.waitFor();
    for (let tabs = 0; !(await target.evaluate((element) => element === document.activeElement)); tabs++) {
      expect(tabs).toBeLessThan(40);
      await keys('Tab');
    }
  }
  await tabTo(page.getByLabel('Token'));
  await page.keyboard.type(`${TOKEN}\n`);
  await tabTo(page.getByRole('tree'));
  await keys('Home', 'Home', 'Enter');
  await named('treeitem', 'b, IDLE').waitFor({ state: 'detached' });
  await keys('ArrowRight', 'ArrowRight', 'ArrowDown');
  await tabTo(named('button', 'Breakpoint'));
  await named('button', 'Breakpoint').and(page.locator('[aria-disabled=false]')).waitFor();
  await keys('Space');
  await node('b, IDLE, breakpoint');
  await tabTo(named('button', 'Cancel'));
  await named('button', 'Cancel').and(page.locator('[aria-disabled=false]')).waitFor();
  await keys('Enter');
  await node('a, HALTED');
});

test('markup in a name stays text in every view', async () => {
  const { host, url } = await served();
  const xml = missionOf(
    `<Sequence><Log message="${ESCAPED}"/><Confirm name="${ESCAPED}" question="${ESCAPED}"/><Work name="${ESCAPED}" takes="5" jams="true"/></Sequence>`,
  );
  host.store.library.save('marked', xml);
  host.scheduler.create({ name: MARKUP, missions: ['marked'], when: { mode: 'event', event: MARKUP } });
  host.executor().submit({ tree: 'marked', name: MARKUP, blackboard: { [MARKUP]: MARKUP } });
  const { page, named, press, go, sees, node } = await open(url);
  async function isText(selector: string) {
    await page.locator(selector).filter({ hasText: MARKUP }).first().waitFor({ state: 'attached' });
    expect(await page.locator('img[src=x], [onerror]').count()).toBe(0);
  }
  await named('treeitem', `${MARKUP}, RUNNING`).click();
  for (const place of ['h1', 'aside', '.banner', '.node title', '.node-heading', '.values dt']) await isText(place);
  await press('Log');
  await isText('.log');
  await go('Inbox');
  await isText('.question h2');
  await press('Yes');
  await go('History');
  await sees('Failed');
  await isText('td.wide');
  await named('link', MARKUP).click();
  await node(`${MARKUP}, FAILURE`);
  await isText('.banner');
  await go('Schedules');
  await isText('td');
  await page.goto(`${url}/#/editor/marked`);
  await isText('.node title');
  await page.getByLabel('Mission XML').fill(missionOf(`<Work takes="${ESCAPED}"/>`));
  await isText('.problems');
  await named('treeitem', 'Work, IDLE').click();
  await isText('.findings');
});

test('a TaskClient works from a page', async () => {
  const { url } = await served({ token: TOKEN });
  const contents = "export { TaskClient } from './dist/index.js'; export * from './dist/console/client/index.js';";
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    write: false,
    globalName: 'library',
  });
  const { page } = await open(url);
  const result = await page.evaluate(`(async () => {
    ${outputFiles[0].text}
    const client = new library.TaskClient(library.httpTransport(location.origin, { token: '${TOKEN}' }));
    await client.sendCommand({ missionPlan: ${JSON.stringify(missionOf('<Work takes="50" _onSuccess="n := 7"/>'))} });
    return client.waitForResult();
  })()`);
  expect(result).toMatchObject({ status: 'SUCCEEDED', blackboard: { n: 7 } });
});
