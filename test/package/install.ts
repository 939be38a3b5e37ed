import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** Packs the checkout as it would be published. Gives the tarball's path. */
export function pack(folder: string) {
  return join(folder, run('.', 'npm', 'pack', '--silent', '--pack-destination', folder).trim().split('\n').at(-1));
}

/** Commits the checkout, as it stands and without its build, to a new repository. Gives that one's URL. */
export function commit(folder: string) {
  const repository = join(folder, 'repository');
  cpSync('.', repository, { recursive: true, filter: (path) => !['.git', 'node_modules', 'dist'].includes(path) });
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-qm', 'Test');
  return `git+${pathToFileURL(repository)}`;
}

/** Makes an empty project, and installs the package in it. */
export function install(project: string, source: string) {
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
}
