import { encode as encodeBmp } from 'bmp-ts';
import { encode as encodeJpeg } from 'jpeg-js';
import { readMap } from 'missiontree/navigation';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { scratchFiles } from './scratch-files.js';

const write = scratchFiles();
const SHADES = [0, 205, 254, 255, 128, 13];
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const p5 = bytes('P5\n3 2\n255\n', SHADES);

const bmpOf = (bitPP) =>
  encodeBmp({ width: 3, height: 2, bitPP, data: Buffer.from(SHADES.flatMap((shade) => [0, shade, shade, shade])) })
    .data;
const bmp = bmpOf(24);

function png(options = {}, alpha = SHADES.map(() => 255)) {
  const data = Buffer.from(SHADES.flatMap((shade, i) => [shade, shade, shade, alpha[i]]));
  return PNG.sync.write({ width: 3, height: 2, data }, options);
}

function yaml(settings = {}) {
  const usual = {
    image: 'm.pgm',
    resolution: 0.5,
    origin: '[1, 2, 0]',
    negate: 0,
    occupied_thresh: 0.65,
    free_thresh: 0.196,
  };
  const entries = Object.entries({ ...usual, ...settings }).filter(([, value]) => value !== undefined);
  return entries.map(([key, value]) => `${key}: ${value}\n`).join('');
}

function load(image, settings = {}) {
  write('m.pgm', image);
  return readMap(write('m.yaml', yaml(settings)));
}

test.each([
  ['P5', p5],
  ['P5 with comments', bytes('P5\n# CREATOR: map_saver\n3 # wide\n2\n255\n', SHADES)],
  ['P5 with CRLF', bytes('P5\r\n3 2\r\n255\r\n', SHADES)],
  ['P5 with a last line end', bytes(p5, '\n')],
  [
    '16-bit P5',
    bytes(
      'P5 3 2 65535\n',
      SHADES.flatMap((shade) => [shade, shade]),
    ),
  ],
  ['P2', `\uFEFFP2\r\n3 2\r\n255\r\n${SHADES.join(' ')}`],
  [
    'P6',
    bytes(
      'P6 3 2 255\n',
      SHADES.flatMap((shade) => [shade, shade, shade]),
    ),
  ],
  ['a BMP', bmp],
  ['a BMP whose fourth byte is unused', bmpOf(32)],
  ['a grey PNG', png({ colorType: 0 })],
  ['an RGBA PNG with bytes after its end', bytes(png(), '\n')],
])('%s gives the same map, with its top row last', async (_, image) => {
  const expected = { width: 3, height: 2, resolution: 0.5, origin: { x: 1, y: 2, yaw: 0 } };
  expect(await load(image)).toEqual({ ...expected, data: Int8Array.of(0, -1, 100, 100, -1, 0) });
});

test.each([
  [{ free_thresh: 0.25 }, [0, -1, 100, 100, 0, 0]],
  [{ negate: 'on' }, [100, -1, 0, 0, 100, 100]],
  [{ negate: 2 }, [100, -1, 0, 0, 100, 100]],
  [{ negate: 'true' }, [100, -1, 0, 0, 100, 100]],
  [{ mode: 'Scale', free_thresh: 0, occupied_thresh: '"1"' }, [0, 50, 95, 100, 20, 0]],
  [{ mode: 'raw', negate: 1, image: '.\\m.pgm', extra: 1 }, [-1, -1, 13, 0, -1, -1]],
])('the settings %j', async (settings, cells) => {
  expect([...(await load(p5, settings)).data]).toEqual(cells);
});

test("a colour has GraphicsMagick's grey, so a violet wall is a wall", async () => {
  const colours = [148, 0, 211, 255, 0, 0, 0, 0, 255];
  const data = Buffer.from(colours.flatMap((value, i) => (i % 3 === 2 ? [value, 255] : value)));
  for (const image of [bytes('P6 3 1 255\n', colours), PNG.sync.write({ width: 3, height: 1, data })]) {
    expect([...(await load(image, { mode: 'raw' })).data]).toEqual([68, 76, 29]);
    expect([...(await load(image)).data]).toEqual([100, 100, 100]);
  }
});

test.each(['P1 3 2\n101\n0 0 1', bytes('P4 3 2\n', [0b10100000, 0b00100000])])('a PBM (%#)', async (image) => {
  expect([...(await load(image)).data]).toEqual([0, 0, 100, 100, 0, 100]);
});

test('a JPEG', async () => {
  const data = Buffer.from(Array.from({ length: 16 * 4 }, (_, i) => (i < 8 * 4 ? 0 : 255)));
  const { data: cells } = await load(encodeJpeg({ width: 16, height: 1, data }, 90).data);
  expect([cells[0], cells[7], cells[8], cells[15]]).toEqual([100, 100, 0, 0]);
});

test('a pixel that is not opaque is unknown', async () => {
  expect([...(await load(png({}, [254, 255, 0, 255, 255, 255]))).data]).toEqual([0, -1, 100, -1, -1, -1]);
});

test("the origin's yaw is ignored, as Nav2's costmaps ignore it", async () => {
  expect(await load(p5, { origin: `[1, 2, ${Math.PI / 2}]` })).toEqual(await load(p5, { origin: '[1, 2, 0]' }));
});

test.each([
  ['a missing image', p5, { image: 'no.pgm' }, /m\.yaml:1:8 .*no\.pgm" does not exist/],
  ["another machine's path", p5, { image: '/no/where/m.pgm' }, '"m.pgm" is beside this file'],
  ['a cut-off PGM', p5.subarray(0, -2), {}, 'cut off: it has 4 of 6 pixels'],
  ['a cut-off P2', 'P2 3 2 255 1 2', {}, 'it has 2 of 6 pixels'],
  ['a cut-off header', 'P5\n3', {}, 'cut off in its header'],
  ['a cut-off PNG', png().subarray(0, -20), {}, 'cut off or damaged'],
  ['an empty image', '', {}, 'The image is empty'],
  ['a huge image', 'P5 100000 100000 255\n', {}, 'over the limit'],
  ['a cut-off JPEG', Buffer.of(0xff, 0xd8, 0xff), {}, 'JPEG image is cut off'],
  ['a cut-off BMP', bmp.subarray(0, -6), {}, 'BMP image is cut off'],
  ['a GIF', 'GIF89a', {}, 'Save it as PGM, PNG'],
  ['a non-finite origin', p5, { origin: '[0, .nan, 0]' }, /m\.yaml:3:13 /],
  ['a short origin', p5, { origin: '[0, 0]' }, '[x, y, yaw]'],
  ['no resolution', p5, { resolution: undefined }, 'resolution'],
  ['a resolution of 0', p5, { resolution: 0 }, 'resolution'],
  ['an unknown mode', p5, { mode: 'trinery' }, 'trinary'],
])('%s is refused', async (_, image, settings, message) => {
  await expect(load(image, settings)).rejects.toThrow(message);
});
