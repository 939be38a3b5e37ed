import { execSync } from 'node:child_process';

/** Workers, examples and the command line run from the build. */
export default function setup() {
  execSync('npm run -s build', { stdio: 'inherit' });
}
