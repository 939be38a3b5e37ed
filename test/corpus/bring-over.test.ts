// Two public projects, brought over as docs/how-to/coming-from-btcpp.md says. Their servers are stand-ins on the stand-in for ROS.
import { createExecutor, parseMission } from 'missiontree';
import { missionFiles, readMission } from 'missiontree/host';
import { planning } from 'missiontree/planning';
import { readRosNodes, rosPlugin } from 'missiontree/ros';
import { describe, expect, test } from 'vitest';
import { folderWith, missiontree } from '../cli-process.js';
import { StandInRos } from '../ros/stand-in/network.js';
import { missionOf } from '../run-tree.js';
import { enums, recorders, TickAfterTimeout } from './bring-over/husarion.js';
import { corpusPath } from './corpus-path.js';

const bodies = (file: string) => `test/corpus/bring-over/${file}`;
const settings = (keys) => Object.entries(keys).flatMap(([key, value]) => ['--set', `${key}=${value}`]);

describe("Husarion's manager", () => {
  const tree = (file = '') => corpusPath(`corpus/trees/husarion__husarion_ugv_ros/${file}`);
  const nodes = ['--nodes', bodies('husarion.yaml'), '--nodes', bodies('husarion.js')];
  const animations = `E_STOP READY ERROR NO_ERROR MANUAL_ACTION AUTONOMOUS_ACTION LOW_BATTERY CRITICAL_BATTERY
    BATTERY_NOMINAL BATTERY_CHARGED CHARGING_BATTERY CHARGER_INSERTED`.split(/\s+/);
  /** What the manager's C++ puts on the blackboard. The values are our own. */
  const keys = {
    ...Object.fromEntries(animations.map((name, id) => [`${name}_ANIM_ID`, id])),
    ...{ FATAL_BAT_TEMP: 62, CRITICAL_BAT_TEMP: 55, FAN_TURN_OFF_TIMEOUT: 60, LOW_BATTERY_ANIM_PERIOD: 30 },
    ...{ CPU_FAN_ON_TEMP: 70, CPU_FAN_OFF_TEMP: 60, DRIVER_FAN_ON_TEMP: 45, DRIVER_FAN_OFF_TEMP: 35 },
    ...{ CRITICAL_BATTERY_THRESHOLD_PERCENT: 0.1, LOW_BATTERY_THRESHOLD_PERCENT: 0.4 },
    ...{ SHUTDOWN_HOSTS_FILE: 'hosts.yaml', SHUTDOWN_LOCALHOST_COMMAND: 'a command' },
    ...{ battery_health: 1, battery_status: 2, battery_percent: 0.8, battery_percent_round: '0.8' },
    ...{ bat_temp: 30, cpu_temp: 40, driver_temp: 30, e_stop_state: false, aux_state: true, fan_state: false },
    ...{ current_anim_id: -1, current_battery_anim_id: -1, current_error_anim_id: -1, charging_anim_percent: '' },
  };

  /** An executor with the bodies, and a robot that notes each call of its services. */
  async function robot() {
    const network = new StandInRos({
      'husarion_ugv_msgs/msg/LEDAnimation': 'uint16 id, string param',
      'husarion_ugv_msgs/srv/SetLEDAnimation':
        'LEDAnimation animation, bool repeating --- bool success, string message',
    });
    const peer = network.node('robot');
    const calls = [];
    const serve = (type, name, show) =>
      peer.serveService(type, name, async (request) => {
        calls.push(show(request));
        return { success: true };
      });
    serve('std_srvs/Trigger', 'hardware/e_stop_trigger', () => 'e-stop');
    for (const name of ['fan', 'aux_power'])
      serve('std_srvs/SetBool', `hardware/${name}_enable`, ({ data }) => `${name} ${data}`);
    serve('husarion_ugv_msgs/SetLEDAnimation', 'lights/set_animation', ({ animation: { id, param } }) =>
      `${animations[id]} ${param}`.trim(),
    );
    const ros = network.node();
    const executor = await createExecutor({
      clock: ros.clock,
      nodes: [...recorders, TickAfterTimeout],
      enums,
      plugins: [rosPlugin(ros), await readRosNodes(bodies('husarion.yaml'), { ros })],
    });
    executor.on('log', ({ message }) => calls.push(message));
    return { executor, calls, peer, clock: ros.clock };
  }

  test('has no error as it is, and no warning once its nodes, enums and keys are given', async () => {
    expect((await missiontree(['check', tree()])).stdout).toMatch(/Checked 5 files: 0 errors/);
    const { stdout } = await missiontree(['check', tree(), ...nodes, ...settings(keys)]);
    expect(stdout).toBe('Checked 5 files: no problems.\n');
  });

  test('is rehearsed with no ROS: a hot battery stops the robot before the fan starts', async () => {
    const scenario = {
      blackboard: { ...keys, battery_health: enums.POWER_SUPPLY_HEALTH_OVERHEAT, bat_temp: 58 },
      expect: ['TriggerEStop runs once', 'DisableAUX starts after TriggerEStop has ended', 'SignalShutdown never runs'],
    };
    const folder = folderWith({ 'hot.json': JSON.stringify(scenario) });
    const { code, stdout } = await missiontree([
      'rehearse',
      tree('safety.xml'),
      ...nodes,
      '--scenario',
      `${folder}/hot.json`,
    ]);
    expect(stdout.match(/^ {2}met /gm)).toHaveLength(3);
    expect(code).toBe(0);
  });

  test('records the calls that would shut it down', async () => {
    const { code, stderr } = await missiontree([
      'run',
      tree('SafetyBT.btproj'),
      '--tree',
      'Shutdown',
      ...nodes,
      ...settings(keys),
    ]);
    expect(stderr).toContain('ShutdownHostsFromFile {"shutdown_hosts_file":"hosts.yaml"}');
    expect(stderr).toContain('ExecuteCommand {"command":"a command","timeout":1}');
    expect(code).toBe(0);
  });

  test.each([
    [{}, ['fan true']],
    [{ battery_health: 2, bat_temp: 58 }, ['e-stop', 'aux_power false', 'fan true', 'fan true']],
    [{ battery_health: 2, bat_temp: 70 }, ['SignalShutdown {"reason":"Fatal battery temperature"}', 'fan true']],
    [{ battery_health: 4, e_stop_state: true }, ['fan true']],
  ])('keeps safe with %j', async (state, expected) => {
    const { executor, calls } = await robot();
    const mission = executor.start(await readMission(tree('safety.xml')), { blackboard: { ...keys, ...state } });
    expect((await mission.result).status).toBe('SUCCEEDED');
    expect(calls).toEqual(expected);
  });

  test('reads its topics in a tree around its own, and turns the fan off after a minute', async () => {
    const { executor, calls, peer, clock } = await robot();
    const around = `<root BTCPP_format="4" main_tree_to_execute="Manager">
      <include path="safety.xml"/>
      <BehaviorTree ID="Manager">
        <Sequence>
          <RosWaitForMessage type="std_msgs/Bool" topic_name="fan" field="data" value="{fan_state}"/>
          <SubTree ID="Safety" _autoremap="true"/>
          <Sleep msec="1000"/>
        </Sequence>
      </BehaviorTree>
    </root>`;
    const definition = parseMission(around, { file: tree('manager.xml'), files: missionFiles() });
    const mission = executor.start(definition, { blackboard: keys, repeat: true });
    const fan = peer.publisher('std_msgs/Bool', 'fan');
    const after = async (seconds: number) => {
      for (let i = 0; i < seconds; i++) {
        fan.publish({ data: calls.at(-1) === 'fan true' });
        await clock.sleep(1000);
      }
      return [...calls];
    };
    expect(await after(55)).toEqual(['fan true']);
    expect(await after(100)).toEqual(['fan true', 'fan false']);
    await mission.cancel();
  });

  test('shows each change of state in its lights, once', async () => {
    const { executor, calls, peer, clock } = await robot();
    const source = peer.publisher('std_msgs/String', 'twist_mux_controller/source', { durability: 'transient_local' });
    source.publish({ data: 'joystick' });
    const mission = executor.start(await readMission(tree('LightsBT.btproj')), {
      tree: 'Lights',
      blackboard: keys,
      repeat: true,
    });
    const shownFor = async (state, ms = 4000) => {
      for (const [key, value] of Object.entries(state)) mission.blackboard.set(key, value);
      expect(await Promise.race([mission.result, clock.sleep(ms)])).toBeUndefined();
      return calls.splice(0).sort();
    };
    expect(await shownFor({})).toEqual(['BATTERY_NOMINAL', 'NO_ERROR', 'READY']);
    source.publish({ data: 'manual' });
    expect(await shownFor({})).toEqual(['MANUAL_ACTION']);
    expect(await shownFor({ e_stop_state: true })).toEqual(['E_STOP']);
    expect(await shownFor({ battery_status: 1 })).toEqual(['CHARGER_INSERTED', 'CHARGING_BATTERY 0.8']);
    expect(await shownFor({ battery_percent_round: '1.0' })).toEqual(['BATTERY_CHARGED 1.0']);
    const low = { battery_status: 2, battery_percent: 0.2, battery_percent_round: '0.2' };
    expect(await shownFor(low, 45_000)).toEqual(['LOW_BATTERY 0.2', 'LOW_BATTERY 0.2']);
    await mission.cancel();
  });
});

describe("PlanSys2's action trees", () => {
  const tree = (file = '') => corpusPath(`corpus/trees/PlanSys2__ros2_planning_system/${file}`);
  const nodes = ['--nodes', bodies('plansys2.yaml'), '--set', 'arg2=bench'];

  test('are checked and rehearsed with their declared leaves', async () => {
    expect((await missiontree(['check', tree(), ...nodes])).stdout).toMatch(/Checked 2 files: 0 errors, 2 warnings/);
    const { code, stdout } = await missiontree(['rehearse', tree('transport.xml'), ...nodes]);
    expect(stdout).toMatch(/move +started goal="bench"/);
    expect(stdout).not.toContain('sample-arm');
    expect(code).toBe(0);
  });

  test('carry out the actions of a plan, on the servers that they used before', async () => {
    const network = new StandInRos({ 'porter_msgs/action/Move': 'string room --- bool reached --- ' });
    const [peer, ros] = [network.node('robot'), network.node()];
    const calls = [];
    peer.serveAction('porter_msgs/Move', 'move', {
      async execute({ room }) {
        calls.push(`move ${room}`);
        return { status: 'succeeded', result: { reached: true } };
      },
    });
    peer.serveService('std_srvs/SetBool', 'grip', async ({ data }) => {
      calls.push(data ? 'close' : 'open');
      return { success: true };
    });
    const plugin = planning({
      actions: {
        transport: {
          parameters: '?part - part ?from ?to - room',
          condition: '(in ?part ?from)',
          effect: '(not (in ?part ?from)) (in ?part ?to)',
          body: await readMission(tree('transport.xml')),
        },
        assemble: {
          parameters: '?part - part ?room - room',
          condition: '(in ?part ?room) (has-tools ?room)',
          effect: '(mounted ?part)',
          body: await readMission(tree('assemble.xml')),
        },
      },
      problem: {
        objects: { wheel: 'part', store: 'room', bench: 'room' },
        facts: ['(in wheel store)', '(has-tools bench)'],
      },
    });
    const plugins = [rosPlugin(ros), plugin, await readRosNodes(bodies('plansys2.yaml'), { ros })];
    const executor = await createExecutor({ clock: ros.clock, plugins });
    const { status, reason } = await executor.start(missionOf('<AchieveGoal goal="(mounted wheel)"/>')).result;
    expect([status, reason]).toEqual(['SUCCEEDED', undefined]);
    expect(calls).toEqual(['move bench', 'open', 'close', 'open', 'close']);
  });
});
