import { execFileSync } from 'node:child_process';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';

const LINES = ['The tank has 2 of 5 litres.', 'The tank has 4 of 5 litres.', 'SUCCEEDED with 6 litres'];

test('examples/embed.ts', () => {
  const output = execFileSync(process.execPath, ['--import', 'tsx', 'examples/embed.ts'], { encoding: 'utf8' });
  expect(output.trimEnd().split('\n')).toEqual(LINES);
});

test("bundled for a browser, it runs with a page's globals alone, and without eval", async () => {
  const { outputFiles } = await build({
    entryPoints: ['examples/embed.ts'],
    ...{ bundle: true, minify: true, write: false, platform: 'browser', format: 'esm', logLevel: 'silent' },
  });
  const [{ text }] = outputFiles;
  expect(text.length).toBeLessThan(300_000);

  const lines = [];
  const page = {
    console: { log: (line) => lines.push(line) },
    // A page that is not served by HTTPS has no randomUUID.
    crypto: { getRandomValues: (array) => crypto.getRandomValues(array) },
    MessageChannel: class extends MessageChannel {
      constructor() {
        super();
        onTestFinished(() => this.port1.close());
      }
    },
    ...{
      setTimeout,
      clearTimeout,
      queueMicrotask,
      performance,
      AbortController,
      DOMException,
      TextEncoder,
      TextDecoder,
    },
  };
  await runInNewContext(`(async () => {${text}})()`, page, { contextCodeGeneration: { strings: false } });
  expect(lines).toEqual(LINES);
});
