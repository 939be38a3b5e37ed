// Does what a page of the manual says. A fenced block with a name after its language is a file to save. A `console` block
// has commands after `$`, each followed by lines that it must print in that order, where `…` stands for any text.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, dirname, join } from 'node:path';

const BLOCK = /^```(\w+)(?: (\S+))?\n(.*?)^```/gms;

/** It needs BehaviorTree.CPP, so it is followed by `npm run test:cpp`. */
export const CPP_PAGE = 'docs/how-to/keep-your-cpp-nodes.md';

export const isRunnable = (page: string) => page.includes('```console\n');

/** The first part of the expected lines that `output` lacks, with all of the output. Empty if it lacks none. */
function lack(output: string, expected: string[]) {
  let from = 0;
  for (const part of expected.flatMap((line) => line.split('…')).map((text) => text.trim())) {
    const at = output.indexOf(part, from);
    if (at < 0) return `"${part}" is not in:\n${output}`;
    from = at + part.length;
  }
  return '';
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

/** `bin` is a project's node_modules/.bin. `&` runs one in the background, where `kill -SIGNAL %1` reaches it. */
export async function followPage(page: string, folder: string, bin: string, { expect, onTestFinished }) {
  const port = await freePort();
  const PATH = `${bin}${delimiter}${process.env.PATH}`;
  const env = { ...process.env, NO_COLOR: '1', PATH, MISSIONTREE_URL: `http://127.0.0.1:${port}` };
  let cwd = folder;
  let background: ReturnType<typeof start>;

  function start(command: string) {
    const child = spawn('bash', ['-c', `exec ${command} 2>&1`], { cwd, env });
    const running = { child, output: '', closed: once(child, 'close') };
    child.stdout.on('data', (data) => {
      running.output += data;
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    return running;
  }

  async function carryOut(command: string, expected: string[]) {
    const [, signal] = /^kill -(\w+) %1$/.exec(command) ?? [];
    const [, next] = /^cd (\S+)$/.exec(command) ?? [];
    if (next) {
      cwd = join(cwd, next);
    } else if (signal || command.endsWith(' &')) {
      if (signal) background.child.kill(`SIG${signal}`);
      else background = start(command.slice(0, -2));
      await expect.poll(() => lack(background.output, expected), { timeout: 120_000 }).toBe('');
      if (signal && signal !== 'HUP') await background.closed;
    } else {
      const running = start(command);
      const [code] = await running.closed;
      expect(lack(running.output, expected), command).toBe('');
      if (expected.length === 0) expect(code, running.output).toBe(0);
    }
  }

  mkdirSync(folder, { recursive: true });
  symlinkSync(dirname(bin), join(folder, 'node_modules'));
  for (const [, language, file, text] of page.replace(/8080|1667/g, port).matchAll(BLOCK)) {
    if (file) {
      mkdirSync(dirname(join(cwd, file)), { recursive: true });
      writeFileSync(join(cwd, file), text);
    }
    for (const entry of language === 'console' ? text.split(/^\$ /m).slice(1) : []) {
      const [command, ...expected] = entry.trimEnd().split('\n');
      await carryOut(command.replace(/^npx /, ''), expected);
    }
  }
}
