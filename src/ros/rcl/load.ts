import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../../text/diagnostic.js';
import type { Rclnodejs } from './api.js';
import { unsupportedRclnodejs } from './members.js';
import { noteVersion } from './paths.js';

const require = createRequire(import.meta.url);
const OS_RELEASE = '/etc/os-release';
const SOURCE_ROS = 'Run "source /opt/ros/jazzy/setup.bash", or the like for your distribution, in this shell.';

function missing(code: string, message: string): InputError {
  return InputError.at({ file: 'ROS 2' }, code, message);
}

/** This path in the `share` folder of the first sourced workspace that has it. */
export function findShared(path: string, { AMENT_PREFIX_PATH = '' }: NodeJS.ProcessEnv): string | undefined {
  const prefixes = AMENT_PREFIX_PATH.split(delimiter).filter(Boolean);
  return prefixes.map((prefix) => join(prefix, 'share', path)).find((file) => existsSync(file));
}

/** The folder of rclnodejs: the one named, or else the one installed next to this package or in the working folder. */
export function findRclnodejs(named: string | undefined): string {
  if (named && existsSync(join(named, 'package.json'))) return resolve(named);
  if (named) throw missing('no-rclnodejs', `RCLNODEJS_DIR is ${named}, and there is no package in that folder.`);
  for (const from of [require, createRequire(join(process.cwd(), 'package.json'))]) {
    const found = from.resolve.paths('rclnodejs')?.map((folder) => join(folder, 'rclnodejs', 'package.json'));
    const manifest = found?.find((file) => existsSync(file));
    if (manifest) return dirname(manifest);
  }
  throw missing(
    'no-rclnodejs',
    'The package rclnodejs is not installed. Run "npm install rclnodejs" with ROS sourced.',
  );
}

/** Whether rclnodejs ships an addon for this distribution and this Ubuntu, which it then prefers to any that was built. */
function hasPrebuiltAddon(folder: string, distribution: string): boolean {
  const system = existsSync(OS_RELEASE) ? readFileSync(OS_RELEASE, 'utf8') : '';
  const ubuntu = /^VERSION_CODENAME=(\w+)/m.exec(system)?.[1];
  const name = `${distribution}-${ubuntu}-${process.arch}-node-rclnodejs.node`;
  return existsSync(join(folder, 'prebuilds', `${process.platform}-${process.arch}`, name));
}

/** Where the addon that was built does not load, rclnodejs deletes it and tries to build another. So it is tried first. */
function checkBuiltAddon(folder: string): void {
  const addon = join(folder, 'build', 'Release', 'rclnodejs.node');
  try {
    if (existsSync(addon)) require(addon);
  } catch (error) {
    const advice = 'Source the ROS that it was built for, or run "npm rebuild rclnodejs".';
    throw missing('rclnodejs-broken', `rclnodejs cannot be loaded (${messageOf(error)}). ${advice}`);
  }
}

/** Imports rclnodejs, or throws an InputError that says what is missing. */
export async function loadRclnodejs(env = process.env): Promise<Rclnodejs> {
  if (!env.ROS_DISTRO || !findShared('rcl', env)) throw missing('no-ros', `ROS 2 is not sourced. ${SOURCE_ROS}`);
  const folder = findRclnodejs(env.RCLNODEJS_DIR);
  const { version, module: entry } = require(join(folder, 'package.json'));
  const [major, minor] = String(version).split('.').map(Number);
  if (major !== 2 || minor < 2) throw unsupportedRclnodejs(`its version is ${version}`);
  if (!hasPrebuiltAddon(folder, env.ROS_DISTRO)) checkBuiltAddon(folder);
  const rcl: Rclnodejs = (await import(pathToFileURL(join(folder, entry)).href)).default;
  noteVersion(rcl, version);
  return rcl;
}
