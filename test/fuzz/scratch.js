import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';

/** Gives `use` a new folder with these files, whose bytes are the characters of a text, and removes it afterwards. */
export async function inScratchFolder(files, use) {
  const folder = mkdtempSync(join(tmpdir(), 'missiontree-fuzz-'));
  try {
    for (const [name, text] of Object.entries(files))
      writeFileSync(join(folder, name), text, { encoding: 'latin1', mode: 0o700 });
    return await use((name) => join(folder, name));
  } finally {
    rmSync(folder, { recursive: true, force: true });
    // SQLite's memory is freed only between turns of the event loop.
    await setImmediate();
  }
}
