// Nav2's real servers under their real lifecycle manager, a loopback robot, and a navigator. For the tests and the benchmark.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { localhostOnly } from '../localhost-only.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const PARAMS = here('params.yaml');

const PACKAGES = {
  map_server: 'nav2_map_server',
  controller_server: 'nav2_controller',
  planner_server: 'nav2_planner',
  behavior_server: 'nav2_behaviors',
  smoother_server: 'nav2_smoother',
  waypoint_follower: 'nav2_waypoint_follower',
};

const SERVERS = ['map_server', 'controller_server', 'planner_server', 'behavior_server'];

function installed(pkg, name, folder = 'lib') {
  const prefixes = (process.env.AMENT_PREFIX_PATH ?? '').split(':');
  const file = prefixes.map((prefix) => join(prefix, folder, pkg, name)).find((each) => existsSync(each));
  if (!file) throw new Error(`These tests need Nav2, and ${pkg} is not installed or not sourced.`);
  return file;
}

/** The Python of ROS is the one that its own command names. */
function python() {
  const ros2 = execFileSync('bash', ['-c', 'command -v ros2'], { encoding: 'utf8' }).trim();
  return /^#!\s*(?:\/usr\/bin\/env\s+)?(\S+)/.exec(readFileSync(ros2, 'utf8'))[1];
}

/** A hall of 20 by 6 m, with a solid block from (8, 4) to its north wall that is 4 m wide. */
function writeMap(folder) {
  const cell = (_, index) => {
    const [x, y] = [(index % 400) * 0.05, (119 - Math.floor(index / 400)) * 0.05];
    return x < 0.1 || x > 19.85 || y < 0.1 || y > 5.85 || (x > 8 && x < 12 && y > 4) ? 0 : 254;
  };
  writeFileSync(
    join(folder, 'hall.pgm'),
    Buffer.concat([Buffer.from('P5 400 120 255\n'), Uint8Array.from({ length: 48_000 }, cell)]),
  );
  const yaml = {
    image: 'hall.pgm',
    resolution: 0.05,
    origin: [0, 0, 0],
    negate: 0,
    occupied_thresh: 0.65,
    free_thresh: 0.25,
  };
  writeFileSync(join(folder, 'hall.yaml'), JSON.stringify(yaml));
  return join(folder, 'hall.yaml');
}

/** The default behaviors and the assisted teleop. Humble names its plugins with a slash. */
function behaviors() {
  const names = {
    spin: 'Spin',
    backup: 'BackUp',
    drive_on_heading: 'DriveOnHeading',
    wait: 'Wait',
    assisted_teleop: 'AssistedTeleop',
  };
  const [prefix] = /(?<=")nav2_behaviors(\/|::)(?=Spin)/.exec(
    readFileSync(installed('nav2_behaviors', 'behavior_plugin.xml', 'share'), 'utf8'),
  );
  const plugins = Object.entries(names).flatMap(([id, name]) => ['-p', `${id}.plugin:=${prefix}${name}`]);
  return ['-p', `behavior_plugins:=[${Object.keys(names)}]`, ...plugins];
}

let domain = 90;

export class Stack {
  /** By name, each with all that it has printed as `output`. */
  processes = {};
  folder = mkdtempSync(join(tmpdir(), 'missiontree-nav2-'));

  /** Each stack has a domain of its own, so that what an earlier one left in the graph disturbs nobody. */
  constructor({ rateHz = 20, simulatedTime = false, moreServers = [] } = {}) {
    this.servers = [...SERVERS, ...moreServers];
    this.managed = [...this.servers, 'bt_navigator'];
    Object.assign(process.env, {
      ROS_LOCALHOST_ONLY: localhostOnly(),
      ROS_DOMAIN_ID: `${domain++}`,
      PYTHONUNBUFFERED: '1',
    });
    this.robotArgs = [`${rateHz}`, ...(simulatedTime ? ['--clock'] : [])];
    this.rosArgs = ['--ros-args', '--params-file', PARAMS, '-p', `use_sim_time:=${simulatedTime}`];
  }

  /** One that starts others is given a process group, so that they can be ended with it. */
  run(name, command, args, isGroup = false) {
    const child = Object.assign(spawn(command, args, { detached: isGroup }), { output: '', isGroup });
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => {
        child.output += text;
      });
    child.exited = once(child, 'close');
    this.processes[name] = child;
    return child;
  }

  script(name, args = []) {
    return this.run(name, python(), ['-B', here(`${name}.py`), ...args]);
  }

  server(name, ...args) {
    return this.run(name, installed(PACKAGES[name], name), [...this.rosArgs, ...args]);
  }

  /** The navigator is `missiontree`, `nav2`, or a command with its arguments. */
  async start(navigator = 'missiontree', ...args) {
    this.script('robot', this.robotArgs);
    const settings = { map_server: ['-p', `yaml_filename:=${writeMap(this.folder)}`], behavior_server: behaviors() };
    for (const name of this.servers) this.server(name, ...(settings[name] ?? []));
    const known = {
      missiontree: () => [process.execPath, here('../../../dist/cli/main.js'), 'navigator'],
      nav2: () => [installed('nav2_bt_navigator', 'bt_navigator')],
    };
    const [command, ...own] = Array.isArray(navigator) ? navigator : [...known[navigator](), ...this.rosArgs, ...args];
    this.run('bt_navigator', command, own, Array.isArray(navigator));
    const managed = ['-p', `node_names:=[${this.managed}]`];
    this.run('lifecycle_manager', installed('nav2_lifecycle_manager', 'lifecycle_manager'), [
      ...this.rosArgs,
      ...managed,
    ]);
    await this.says('lifecycle_manager', /Managed nodes are active/);
    return this;
  }

  get log() {
    return Object.entries(this.processes)
      .map(([name, { output }]) => `--- ${name}\n${output.slice(-1500)}`)
      .join('\n');
  }

  async until(isTrue, what = `${isTrue}`, timeoutMs = 120_000) {
    for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(50)) {
      const value = await isTrue();
      if (value) return value;
      if (
        Object.values(this.processes).some(
          ({ exitCode, output }) => exitCode || /process has died|Failed to bring up/.test(output),
        )
      )
        break;
    }
    throw new Error(`Waited in vain for ${what}.\n${this.log}`);
  }

  says(name, pattern) {
    return this.until(() => pattern.exec(this.processes[name].output), `${pattern} from ${name}`);
  }

  /** Puts the robot back at (1, 1). */
  async reset() {
    this.processes.robot.output = '';
    this.processes.robot.stdin.write('reset\n');
    await this.says('robot', /done/);
    await sleep(500);
  }

  async stop() {
    const alive = Object.values(this.processes).filter(({ exitCode, signalCode }) => exitCode === null && !signalCode);
    for (const { pid, isGroup } of alive) process.kill(isGroup ? -pid : pid, 'SIGKILL');
    await Promise.all(alive.map(({ exited }) => exited));
    rmSync(this.folder, { recursive: true, force: true });
  }
}
