import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { checkMission, parseMission } from 'missiontree';
import { checkFiles, missionFiles } from 'missiontree/host';
import { expect, test } from 'vitest';
import { wire } from '../../src/host/assembly/assemble.js';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { placesForMistakes, plantMistake } from './mistakes.js';
import { paletteOf, treeFiles, treesFolder, wrongFiles } from './tree-files.js';

const isError = ({ severity }) => severity === 'error';

test('each file is read, and has errors only if it is really wrong', async () => {
  expect(treeFiles).toHaveLength(143);
  for (const file of treeFiles) {
    const { diagnostics } = await checkFiles([join(treesFolder, file)], { allowUnknown: true });
    const codes = new Set(diagnostics.filter(isError).map(({ code }) => code));
    expect([...codes], file).toEqual(file in wrongFiles ? [wrongFiles[file].code] : []);
  }
});

test('checked together, the projects cause no errors in each other', async () => {
  const { diagnostics } = await checkFiles([treesFolder], { allowUnknown: true });
  const files = new Set(diagnostics.filter(isError).map(({ file }) => relative(treesFolder, file)));
  expect([...files].filter((file) => !(file in wrongFiles))).toEqual([]);
});

test('at least 95% of 500 planted mistakes are caught, on their line', async () => {
  const wiring = await wire();
  const places = treeFiles.flatMap((name) => {
    const [file, palette] = [join(treesFolder, name), paletteOf(name)];
    const models = palette ? [parseMission(readFileSync(palette, 'utf8'))] : [];
    const options = { ...wiring, file, models, files: missionFiles() };
    const xml = readFileSync(file, 'utf8');
    // As its owner would, say which keys the unspoilt mission is given.
    const given = checkMission(xml, options).flatMap(({ code, message }) =>
      code === 'never-written' ? /"@?(.+?)"/.exec(message)[1] : [],
    );
    const check = (xml) => checkMission(xml, { ...options, given });
    const before = check(xml);
    // A file with no errors, though nothing unknown is allowed, is one whose models are known.
    return before.some(isError) ? [] : placesForMistakes(xml).map((place) => ({ ...place, name, xml, check, before }));
  });

  const random = seededRandom(1);
  const kinds = [...new Set(places.map(({ kind }) => kind))];
  const missed = [];
  for (let count = 0; count < 500; count++) {
    const ofKind = places.filter(({ kind }) => kind === kinds[count % kinds.length]);
    const place = ofKind[Math.floor(random() * ofKind.length)];
    const xml = plantMistake(place, random);
    const isOld = ({ line, code, severity }) =>
      place.before.some((old) => old.line === line && old.code === code && old.severity === severity);
    const isCaught = place
      .check(xml)
      .some((found) => found.file.endsWith(place.name) && found.line === place.line && !isOld(found));
    if (!isCaught) missed.push(`${place.kind} ${place.name}:${place.line} ${xml.split('\n')[place.line - 1].trim()}`);
  }
  console.log(
    `${500 - missed.length} of 500 mistakes caught, in ${new Set(places.map(({ name }) => name)).size} files`,
  );
  expect(kinds).toHaveLength(7);
  expect(missed.length, missed.join('\n')).toBeLessThanOrEqual(25);
});
