import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findRclnodejs } from '../../../src/ros/rcl/load.js';
import { localhostOnly } from '../localhost-only.js';

const source = fileURLToPath(new URL('../../../src/ros/interfaces', import.meta.url));
const shell = (script: string, ...args: string[]) =>
  execFileSync('bash', ['-c', script, 'bash', ...args], { encoding: 'utf8' });

/** Builds missiontree_interfaces with colcon, once for each version of its files. Gives the install folder. */
function buildInterfaces(python: string) {
  const hash = createHash('sha256').update(`${process.env.ROS_DISTRO}`);
  const files = readdirSync(source, { recursive: true, encoding: 'utf8' }).map((file) => join(source, file));
  for (const file of files.sort().filter((file) => statSync(file).isFile())) hash.update(readFileSync(file));
  const workspace = join(tmpdir(), `missiontree-interfaces-${hash.digest('hex').slice(0, 12)}`);
  if (!existsSync(join(workspace, 'built'))) {
    console.error(`Building missiontree_interfaces in ${workspace}`);
    shell(
      `mkdir -p "$1" && cd "$1" && rm -rf src && cp -r "$2" src &&
       colcon build --merge-install --cmake-args -DBUILD_TESTING=OFF -DPython3_EXECUTABLE="$3" -DPYTHON_EXECUTABLE="$3"`,
      workspace,
      source,
      python,
    );
    writeFileSync(join(workspace, 'built'), '');
  }
  // rclnodejs may hold classes of an earlier version. Without them, it generates new ones at their first use.
  const generated = join(findRclnodejs(process.env.RCLNODEJS_DIR), 'generated', 'missiontree_interfaces');
  const mark = join(tmpdir(), `missiontree-classes-${encodeURIComponent(generated)}`);
  if (!existsSync(mark) || readFileSync(mark, 'utf8') !== workspace)
    rmSync(generated, { recursive: true, force: true });
  writeFileSync(mark, workspace);
  return join(workspace, 'install');
}

/** Puts missiontree_interfaces into the environment of the tests. Without ROS it throws: these tests never skip. */
export default function setUp() {
  if (!process.env.AMENT_PREFIX_PATH) throw new Error('These tests need ROS 2 and rclnodejs. Source ROS first.');
  // The Python of ROS is the one that its own command names, which need not be the first on the PATH.
  const python = shell('head -1 "$(command -v ros2)"')
    .replace(/^#!\s*(\/usr\/bin\/env\s+)?/, '')
    .trim();
  const environment = shell(
    'COLCON_PYTHON_EXECUTABLE="$2"; source "$1/local_setup.bash" && env -0',
    buildInterfaces(python),
    python,
  );
  for (const [, name, value] of environment.matchAll(/([^=\0]+)=([^\0]*)/g)) process.env[name] = value;
  Object.assign(process.env, {
    ROS_PYTHON: python,
    ROS_LOCALHOST_ONLY: localhostOnly(),
    ROS_DOMAIN_ID: '87',
    PYTHONDONTWRITEBYTECODE: '1',
  });
}
