import { inflateSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { checkImageSize, decoded, type GreyImage, toGrey } from './image.js';

const SIGNATURE_BYTES = 8;
const HEADER_END = 33;
const CHANNELS_OF_COLOUR_TYPE = [1, 0, 3, 1, 2, 0, 4];

/** Reads a PNG of any colour type and depth. */
export function readPng(bytes: Buffer, file: string): GreyImage {
  if (bytes.length >= HEADER_END) checkImageSize(file, bytes.readUInt32BE(16), bytes.readUInt32BE(20));
  const image = decoded(file, 'PNG', () => PNG.sync.read(checked(bytes)));
  return toGrey(image, true);
}

/**
 * The file up to its last chunk, once its pixels are known to fit its header. pngjs puts no bound on the data of an
 * interlaced image, does not notice every shortfall, and refuses bytes after the end.
 */
function checked(bytes: Buffer): Buffer {
  const compressed: Buffer[] = [];
  let at = SIGNATURE_BYTES;
  for (let type = ''; type !== 'IEND'; ) {
    const length = bytes.readUInt32BE(at);
    type = bytes.toString('latin1', at + 4, at + 8);
    if (type === 'IDAT') compressed.push(bytes.subarray(at + 8, at + 8 + length));
    at += length + 12;
  }
  const rowBytes = Math.ceil((bytes.readUInt32BE(16) * bytes[24] * CHANNELS_OF_COLOUR_TYPE[bytes[25]]) / 8);
  const height = bytes.readUInt32BE(20);
  // The passes of an interlaced image add a few bytes a row.
  const { length } = inflateSync(Buffer.concat(compressed), { maxOutputLength: (rowBytes + 8) * (height + 8) });
  if (length < (rowBytes + 1) * height) throw new RangeError('Too few pixels');
  return bytes.subarray(0, at);
}
