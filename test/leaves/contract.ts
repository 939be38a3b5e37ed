// What holds for leaves in every language. The fixtures of each have the same nodes.
import { action, checkMission, VirtualClock } from 'missiontree';
import { rehearse } from 'missiontree/testing';
import { describe, expect, test, vi } from 'vitest';
import { missionXml, type Rig, SOON } from './rig.js';

export function leafContract(file: string, plugin, rig: Rig) {
  const until = (log: string[], line: string) => vi.waitFor(() => expect(log).toContain(line), SOON);

  describe('ports', () => {
    test("literals go through the type's own conversion, and values are shared with scripts and other leaves", async () => {
      const { run } = await rig();
      const { blackboard } = await run(
        `<Sequence>
          <Script code="by := 0.25 * 2"/>
          <Shift point="1;2" by="{by}" moved="{a}"/>
          <Shift point="{a}" by="1" moved="{b}"/>
          <Shift point="{given}" by="{tenth}" moved="{c}"/>
          <Sum numbers="1;2.5" sum="{x}"/>
          <Sum numbers="{list}" sum="{y}"/>
          <Script code="z := x * 2"/>
        </Sequence>`,
        { given: { x: 7, y: 8 }, tenth: 0.1, list: [1, 1e308, 1e308] },
      );
      expect(blackboard).toMatchObject({ b: { x: 2.5, y: 2 }, c: { x: expect.closeTo(7.1), y: 8 }, z: 7, y: Infinity });
      expect(blackboard.tenth).toBe(0.1);
    });

    test('a wrong literal and a wrong port are found before the mission starts', () => {
      const xml = missionXml('<Sequence><Shift point="1" by="2" moved="{a}"/><Drive pols="3"/></Sequence>');
      expect(checkMission(xml, { plugins: [plugin] })).toMatchObject([
        { code: 'bad-literal', message: expect.stringContaining('Write a point as x;y.') },
        { code: 'unknown-port', message: expect.stringContaining('Did you mean "polls"?') },
      ]);
    });

    test('a port is announced with its type, default and description', () => {
      const { polls } = plugin.nodes.find(({ type }) => type === 'Drive').ports;
      expect(polls).toMatchObject({ type: { name: 'integer' }, default: -1, description: 'How long it takes.' });
    });

    test('a value that does not fit is an error of the node that reads it', async () => {
      const { run } = await rig();
      const { failure } = await run('<Shift point="{p}" by="1" moved="{a}"/>', { p: new Map(), unread: () => {} });
      expect(failure).toMatchObject({
        code: 'bad-input',
        message: expect.stringContaining('A Map has no form in JSON'),
      });
    });

    test('other values stay in the child, and pass between its leaves across subtrees', async () => {
      const { run } = await rig();
      const { blackboard } = await run(
        `<Sequence>
          <SubTree ID="Look" out="{cloud}"/>
          <SetBlackboard output_key="copy" value="{cloud}"/>
          <Scan size="9" cloud="{cloud}"/>
          <Measure cloud="{copy}" size="{first}"/>
          <SubTree ID="Global"/>
        </Sequence>`,
        {},
        `<BehaviorTree ID="Look"><Scan size="5" cloud="{out}"/></BehaviorTree>
         <BehaviorTree ID="Global"><Measure cloud="{@cloud}" size="{@second}"/></BehaviorTree>`,
      );
      expect(blackboard).toMatchObject({ first: 5, second: 9 });
    });

    test('the child frees values that no key holds, and all when the mission ends', async () => {
      const { run } = await rig();
      const scans = '<Repeat num_cycles="100"><Scan size="1" cloud="{cloud}"/></Repeat>';
      const during = await run(`<Sequence><Scan size="3" cloud="{kept}"/>${scans}
        <CountClouds alive="{alive}"/><Measure cloud="{kept}" size="{size}"/></Sequence>`);
      expect(during.blackboard.size).toBe(3);
      expect(during.blackboard.alive).toBeLessThan(20);
      expect((await run('<CountClouds alive="{alive}"/>')).blackboard.alive).toBe(0);
    });

    test('a value that lived in the child is lost at a restart', async () => {
      const { start, executor, log } = await rig();
      const mission = start(`<Sequence><Scan size="1" cloud="{cloud}"/><Log message="scanned"/><Sleep msec="100"/>
        <Measure cloud="{cloud}" size="{size}"/></Sequence>`);
      await until(log, 'scanned');
      const snapshot = JSON.parse(JSON.stringify(mission.snapshot()));
      await mission.cancel();
      const { status, reason } = await (await executor.restore(mission.definition, snapshot)).result;
      expect([status, reason]).toEqual(['FAILED', expect.stringContaining('"cloud"')]);
    });
  });

  describe('stopping', () => {
    test('the next action waits for a slow halt', async () => {
      const { run, log } = await rig();
      await run(`<Fallback><Timeout msec="50"><Drive name="far" stop_ms="80"/></Timeout>
        <Sequence><Log message="next"/><Drive name="home" polls="1"/></Sequence></Fallback>`);
      expect(log).toEqual(['far start', 'far stopped', 'next', 'home start', 'home done']);
    });

    test('what it claims is held against the nodes of other languages', async () => {
      const { start, log } = await rig({
        nodes: [action('Dock', { claims: () => 'base', run: async (_, context) => context.log('info', 'docked') })],
      });
      const driving = start('<Drive name="a" stop_ms="30"/>');
      await until(log, 'a start');
      await Promise.all([start('<Dock/>').result, driving.cancel()]);
      expect(log).toEqual(['a start', 'a stopped', 'docked']);
    });

    test('a halt that throws is an unknown outcome', async () => {
      const { start, executor, log } = await rig();
      const mission = start('<Drive name="a" stuck="true"/>');
      await until(log, 'a start');
      expect((await mission.cancel()).failure).toMatchObject({
        code: 'unknown-outcome',
        message: expect.stringMatching(/brake is stuck/),
      });
      expect(executor.claims).toMatchObject([{ resource: 'base', blocked: true }]);
    });
  });

  describe('exceptions', () => {
    test("an action's is its FAILURE, with the message and the place", async () => {
      const { run } = await rig();
      expect((await run('<Jam/>')).failure.message).toMatch(/jammed \(in (.*leaves\.py:\d+|BT::SimpleActionNode)\)$/);
      expect((await run('<Fallback><Jam/><AlwaysSuccess/></Fallback>')).status).toBe('SUCCEEDED');
    });

    test("a condition's is never a no", async () => {
      const { run } = await rig();
      const { status, reason } = await run('<Fallback><Check answer="throw"/><AlwaysSuccess/></Fallback>');
      expect([status, reason]).toEqual(['FAILED', expect.stringContaining('no lidar')]);
    });
  });

  describe('a leaf that blocks', () => {
    test('lets other missions go on', async () => {
      const { run, log } = await rig();
      const other = '<Sequence><Sleep msec="40"/><Log message="other"/></Sequence>';
      await Promise.all([run('<Dose name="d" block_ms="300"/>'), run(other)]);
      expect(log.slice(-2)).toEqual(['other', 'd done']);
    });

    test('does not make the steps before it in a reactive control run again', async () => {
      const { run, log } = await rig();
      await run(
        '<ReactiveSequence><Check answer="yes"/><Dose name="a"/><Dose name="b" block_ms="80"/></ReactiveSequence>',
      );
      expect(log).toEqual(['a start', 'a done', 'b start', 'b done']);
    });

    test('has its guard asked again before it begins anew', async () => {
      const { start, log } = await rig();
      const mission = start(
        `<ReactiveSequence><Check answer="{safe}"/>
          <Repeat num_cycles="-1"><Dose name="d" block_ms="150"/></Repeat></ReactiveSequence>`,
        { safe: 'yes' },
      );
      await until(log, 'd start');
      mission.blackboard.set('safe', 'no');
      expect((await mission.result).failure.code).toBe('condition-false');
      expect(log).toEqual(['d start', 'd done']);
    });

    test('as a slow guard, does not halt the branch that it guards', async () => {
      const { run, log } = await rig();
      await run('<ReactiveSequence><Check answer="yes" block_ms="30"/><Drive name="a" polls="2"/></ReactiveSequence>');
      expect(log).toEqual(['a start', 'a done']);
    });

    test('is waited for by a cancel', async () => {
      const { start, log } = await rig();
      const mission = start('<Sequence><Dose name="a" block_ms="150"/><Dose name="b"/></Sequence>');
      await until(log, 'a start');
      expect((await mission.cancel()).status).toBe('CANCELED');
      expect(log).toEqual(['a start', 'a done']);
    });

    test('holds a virtual clock', async () => {
      const { run } = await rig({ clock: new VirtualClock() });
      expect((await run('<Timeout msec="5"><Dose block_ms="60"/></Timeout>')).status).toBe('SUCCEEDED');
    });
  });

  test('a rehearsal stands in for its actions and conditions', async () => {
    const xml = missionXml('<Sequence><Check answer="throw"/><Crash/></Sequence>');
    expect((await rehearse(xml, { plugins: [plugin] })).status).toBe('SUCCEEDED');
  });

  describe('when the child dies', () => {
    test('its running actions have an unknown outcome, and the next mission gets a new child', async () => {
      const { start, run, executor, log } = await rig();
      const driving = start('<Sequence><Pid pid="{pid}"/><Drive name="a"/></Sequence>');
      const asking = start(
        '<Repeat num_cycles="-1"><Fallback><Check answer="no"/><Sleep msec="1"/></Fallback></Repeat>',
      );
      await until(log, 'a start');
      const pid = driving.blackboard.get('pid');
      process.kill(pid, 'SIGKILL');
      expect((await driving.result).failure.code).toBe('unknown-outcome');
      expect((await asking.result).failure.code).toBe('process-ended');
      expect(executor.claims).toMatchObject([{ resource: 'base', blocked: true }]);
      expect((await run('<Pid pid="{pid}"/>')).blackboard.pid).toSatisfy((next) => next > 0 && next !== pid);
      expect(log).toContain(`${file} was ended by SIGKILL.`);
    });

    test('within a call, that action has an unknown outcome', async () => {
      const { run } = await rig();
      expect((await run('<Fallback><Crash/><AlwaysSuccess/></Fallback>')).failure.code).toBe('unknown-outcome');
    });
  });

  test('a child that hangs halts its other leaves and is replaced', async () => {
    const { start, run, log } = await rig();
    const driving = start('<Drive name="a"/>');
    await until(log, 'a start');
    expect((await run('<Hang/>')).failure).toMatchObject({
      code: 'unknown-outcome',
      message: expect.stringMatching(/hung in Hang/),
    });
    expect((await driving.result).failure.code).toBe('unknown-outcome');
    await run('<Dose name="b"/>');
    expect(log.filter((line) => /^[ab] /.test(line))).toEqual(['a start', 'a stopped', 'b start', 'b done']);
  });
}
