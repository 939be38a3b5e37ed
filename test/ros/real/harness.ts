import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { connectRos } from 'missiontree/ros';
import { onTestFinished } from 'vitest';
import { cliPath } from '../../cli-process.js';

/** A namespace that no other test uses, so that what a killed process left in the graph disturbs nobody. */
export function newNamespace() {
  return `/t${crypto.randomUUID().slice(0, 8)}`;
}

/** Waits until the function gives something true, and gives that. */
export async function until(get, what: () => string = () => `${get}`, timeoutMs = 60_000) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(10)) {
    const value = await get();
    if (value) return value;
  }
  throw new Error(`Waited in vain for ${what()}`);
}

/** Starts a process. It is killed when the test ends; in `beforeAll`, pass `shared` and call `stop` yourself. */
export function start(command: string, args: string[], { shared = false, cwd = '.', env = {} } = {}) {
  // Peers keep Fast DDS's own transports, whatever a node in this process has chosen.
  const own = { PYTHONUNBUFFERED: '1', FASTDDS_BUILTIN_TRANSPORTS: undefined };
  const child = spawn(command, args, { cwd, env: { ...process.env, ...own, ...env } });
  const running = {
    stdout: '',
    stderr: '',
    kill: (signal: NodeJS.Signals) => child.kill(signal),
    write: (line: string) => child.stdin.write(`${line}\n`),
    /** Its exit status, or the signal that ended it. */
    exited: new Promise((resolve) => child.on('close', (code, signal) => resolve(code ?? signal))),
    lines: (pattern: RegExp) => running.stdout.split('\n').filter((line) => pattern.test(line)),
    /** Waits until it has printed this, on either stream. */
    says: (pattern: RegExp) =>
      until(
        () => pattern.exec(running.stdout + running.stderr),
        () => `${pattern} from ${command} ${args.join(' ')}:\n${running.stdout}${running.stderr}`,
      ),
    async stop() {
      child.kill('SIGKILL');
      await running.exited;
    },
  };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      running[stream] += text;
    });
  }
  if (!shared) onTestFinished(running.stop);
  return running;
}

/** Starts an rclpy script of ./servers/ in a namespace, and waits until it has printed `ready`. */
export async function rclpy(script: string, namespace: string, args: string[] = [], options = {}) {
  const file = fileURLToPath(new URL(`./servers/${script}`, import.meta.url));
  const server = start(`${process.env.ROS_PYTHON}`, [file, ...args, '--ros-args', '-r', `__ns:=${namespace}`], options);
  await server.says(/^ready$/m);
  return server;
}

export const ros2 = (args: string[], options = {}) => start('ros2', args, options);

export const missiontree = (args: string[], options = {}) => start(process.execPath, [cliPath, ...args], options);

/** A node in this process, closed when the test ends. The limits suit a busy computer. */
export async function connect(namespace: string, { shared = false, ...options } = {}) {
  const ros = await connectRos({ name: 'test', namespace, args: [], serverTimeoutMs: 20_000, ...options });
  if (!shared) onTestFinished(() => ros.close());
  return ros;
}

/** Starts `missiontree ros-node` in a namespace, and waits until it takes missions. */
export async function rosNode(namespace: string, args: string[] = [], options = {}) {
  const node = missiontree(['ros-node', ...args, '--ros-args', '-r', `__ns:=${namespace}`], options);
  await node.says(/Taking missions|Unconfigured/);
  return node;
}
