import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { OCCUPIED, type OccupancyMap, UNKNOWN } from '../../geometry/occupancy-map.js';
import { readBytes, readText } from '../../platform/read-file.js';
import { InputError, type Place } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { parseYamlAs } from '../../text/read-yaml.js';
import { type GreyImage, MOST_PIXELS } from './image.js';
import { readBmp } from './read-bmp.js';
import { readJpeg } from './read-jpeg.js';
import { readPgm } from './read-pgm.js';
import { readPng } from './read-png.js';

const MOST_YAML_BYTES = 2 ** 20;
const MOST_IMAGE_BYTES = 4 * MOST_PIXELS + 2 ** 20;

/** ROS takes a number in quotes too. */
const numeric = (schema: z.ZodNumber) =>
  z.preprocess((value) => (typeof value === 'string' ? (parseNumber(value) ?? value) : value), schema);

/** Nav2 takes any whole number, and all the truth values of YAML 1.1. */
function asTruth(value: unknown): unknown {
  if (/^(0+|n|no|false|off)$/i.test(`${value}`)) return false;
  return /^(-?\d+|y|yes|true|on)$/i.test(`${value}`) || value;
}

const mapSchema = z.looseObject({
  image: z.string().min(1),
  resolution: numeric(z.number().min(0.001).max(1000)),
  origin: z.array(numeric(z.number())).length(3, 'write it as [x, y, yaw]'),
  negate: z.preprocess(asTruth, z.boolean()),
  occupied_thresh: numeric(z.number().min(0).max(1)),
  free_thresh: numeric(z.number().min(0).max(1)),
  mode: z
    .preprocess(
      (value) => (typeof value === 'string' ? value.toLowerCase() : value),
      z.enum(['trinary', 'scale', 'raw']),
    )
    .default('trinary'),
});

type MapSettings = z.infer<typeof mapSchema>;

/** Reads a ROS map: its YAML file, and the image that the file names. */
export function readMapSync(path: string): OccupancyMap {
  const file = path.startsWith('~/') ? join(homedir(), path.slice(2)) : path;
  if (/\.(p[bgp]m|png|bmp|jpe?g)$/i.test(file)) {
    throw InputError.at({ file }, 'not-a-map', 'An image alone has no scale. Give the YAML file that names it.');
  }
  const { data: settings, positionOf } = parseYamlAs(readText(file, { maxBytes: MOST_YAML_BYTES }), mapSchema, {
    file,
  });
  if (settings.mode !== 'raw' && settings.free_thresh > settings.occupied_thresh) {
    const message = 'free_thresh is above occupied_thresh, so a cell could be both. Swap them.';
    throw InputError.at(positionOf(['free_thresh'], 'value'), 'bad-value', message);
  }
  const { width, height, grey, alpha } = readImage(findImage(settings.image, positionOf(['image'], 'value')));
  const occupancy = Int8Array.from({ length: 256 }, (_, shade) => occupancyOf(shade, settings));
  const opacity = settings.mode === 'raw' ? undefined : alpha;
  const data = new Int8Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let pixel = row * width, cell = (height - 1 - row) * width; pixel < (row + 1) * width; pixel++, cell++) {
      data[cell] = opacity && opacity[pixel] < 255 ? UNKNOWN : occupancy[grey[pixel]];
    }
  }
  // Nav2's costmaps and AMCL ignore the origin's yaw, so a real robot drives as if there were none.
  const [x, y] = settings.origin;
  return { width, height, resolution: settings.resolution, origin: { x, y, yaw: 0 }, data };
}

function findImage(written: string, place: Place): string {
  const folder = dirname(place.file);
  const name = written.replaceAll('\\', '/');
  const path = isAbsolute(name) ? name : join(folder, name);
  if (existsSync(path)) return path;
  const advice = existsSync(join(folder, basename(name)))
    ? `"${basename(name)}" is beside this file: write just that.`
    : 'Copy it there, or correct the path.';
  throw InputError.at(place, 'file-not-found', `The map's image "${path}" does not exist. ${advice}`);
}

function readImage(file: string): GreyImage {
  const bytes = readBytes(file, { maxBytes: MOST_IMAGE_BYTES });
  const start = bytes.toString('latin1', 0, 32);
  if (start.startsWith('\x89PNG')) return readPng(bytes, file);
  if (start.startsWith('BM')) return readBmp(bytes, file);
  if (start.startsWith('\xff\xd8')) return readJpeg(bytes, file);
  if (/^P[1-6]/.test(start)) return readPgm(bytes, file);
  // A text editor may have saved a P2 image with a byte order mark.
  if (start.startsWith('\xef\xbb\xbfP2')) return readPgm(bytes.subarray(3), file);
  const cause = start.startsWith('version https://git-lfs')
    ? 'This is a Git LFS pointer, not the image. Run "git lfs pull".'
    : `The image is ${bytes.length === 0 ? 'empty' : 'in another format'}. Save it as PGM, PNG, BMP or JPEG.`;
  throw InputError.at({ file }, 'bad-image', cause);
}

/** Nav2 computes in single precision, which decides a shade that lies on a threshold. */
function occupancyOf(shade: number, { mode, negate, occupied_thresh, free_thresh }: MapSettings): number {
  if (mode === 'raw') return shade <= OCCUPIED ? shade : UNKNOWN;
  const { fround } = Math;
  const chance = negate ? fround(shade / 255) : fround(1 - fround(shade / 255));
  if (chance <= fround(free_thresh)) return 0;
  if (chance >= fround(occupied_thresh)) return OCCUPIED;
  if (mode === 'trinary') return UNKNOWN;
  return Math.round(
    fround(OCCUPIED * fround(fround(chance - fround(free_thresh)) / fround(occupied_thresh - free_thresh))),
  );
}
