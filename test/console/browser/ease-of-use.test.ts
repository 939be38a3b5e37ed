import { expect, test } from 'vitest';
import { missionOf } from '../../run-tree.js';
import { served } from '../served.js';
import { nap } from './hosts.js';
import { eventually, PHONE, useBrowser } from './page.js';

const open = useBrowser();

test('a schedule is made with weekdays, a time and units, and says why it will not run', async () => {
  const { host, url } = await served({ executor: { robots: { porter: {}, scout: {} } } });
  host.store.library.save('round', missionOf('<Work/>'));
  host.scheduler.create({ name: 'empty', when: { mode: 'cron', cron: '0,5 6,20 * * *' } });
  host.scheduler.create({
    name: 'door',
    missions: ['round'],
    when: { mode: 'topic', topic: '/door', type: 'std_msgs/msg/Empty' },
  });
  const { page, named, field, press, sees } = await open(`${url}/#/schedules`, {
    timezoneId: 'Europe/Berlin',
    locale: 'en-GB',
  });
  await sees('It has no missions');
  await sees('hears no topic');
  await sees(/minutes past the hour, at 06:00 and 20:00/);
  expect(await named('switch', 'Enable door').getAttribute('aria-checked')).toBe('false');

  await press('New schedule');
  await field('Name').fill('door');
  await field('At').fill('07:05');
  for (const day of ['Sat', 'Sun']) await named('checkbox', day).uncheck();
  await field('Time limit').fill('30');
  await page.getByLabel('Robot').selectOption('scout');
  await field('Inputs').fill('shelf = A3');
  await press('Save');
  await sees('Another schedule is called "door"');
  await field('Name').fill('mornings');
  await press('Save');
  await sees('Mon to Fri at 07:05 Europe/Berlin');
  await sees(/^(Mon|Tue|Wed|Thu|Fri).*07:05 CES?T$/);
  expect(host.scheduler.get('mornings')).toMatchObject({ timeout: 1800, robot: 'scout', inputs: { shelf: 'A3' } });

  await page
    .getByRole('row', { name: /mornings/ })
    .getByRole('button', { name: 'Edit' })
    .click();
  expect(await named('checkbox', 'Sat').isChecked()).toBe(false);
  await page.getByLabel('When').selectOption('loop');
  await field('Runs').fill('3');
  await field('Interval').fill('2');
  await field('Unit of interval').selectOption('hours');
  await press('Save');
  await sees('3 runs from 07:05 Europe/Berlin, every 2 hours');
  await named('switch', 'Enable mornings').click();
  await eventually(() => host.scheduler.get('mornings')).toMatchObject({ enabled: false, timeout: 1800 });
});

test('on a phone and a tablet long names push nothing out of view, and a swipe scrolls past the tree', async () => {
  const name = 'inspect_the_north_corridor_and_then_all_the_loading_bays_'.repeat(2);
  const { host, url } = await served();
  host.store.library.save(name, missionOf('<Work/>'));
  host.scheduler.create({ name, missions: [name], when: { mode: 'daily', at: '07:00' } });
  await host.executor().submit({ tree: name }).result;
  host.executor().submit(nap('patrol'));
  const { page, named, go, node } = await open(url, PHONE);
  await node('patrol, RUNNING');
  const { x, y } = await page.getByRole('tree').boundingBox();
  const touch = await page.context().newCDPSession(page);
  for (const [type, down] of [['touchStart', 200], ['touchMove', 150], ['touchMove', 20], ['touchEnd']])
    await touch.send('Input.dispatchTouchEvent', { type, touchPoints: down ? [{ x: x + 20, y: y + down }] : [] });
  await eventually(() => page.locator('main').evaluate(({ scrollTop }) => scrollTop)).toBeGreaterThan(50);

  const overflows = () =>
    page
      .locator('main, main .card')
      .evaluateAll((all) => all.filter((each) => each.scrollWidth > each.clientWidth).length);
  for (const width of [360, 800]) {
    await page.setViewportSize({ width, height: 740 });
    await go('History');
    await named('link', name).waitFor();
    expect(await overflows()).toBe(0);
    await go('Schedules');
    expect((await named('switch', `Enable ${name}`).boundingBox()).height).toBeGreaterThanOrEqual(44);
    expect(await overflows()).toBe(0);
  }
});
