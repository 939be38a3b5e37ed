import { inflateSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { InputError } from '../../text/diagnostic.js';
import { checkImageSize, type GreyImage } from './image.js';

const SIGNATURE_BYTES = 8;
const HEADER_END = 33;
const CHANNELS_OF_COLOUR_TYPE = [1, 0, 3, 1, 2, 0, 4];

/** Reads a PNG of any colour type and depth. A colour's grey is the mean of its red, green and blue. */
export function readPng(bytes: Buffer, file: string): GreyImage {
  if (bytes.length >= HEADER_END) checkImageSize(file, bytes.readUInt32BE(16), bytes.readUInt32BE(20));
  const { width, height, data } = decode(bytes, file);
  const grey = new Uint8Array(width * height);
  const alpha = new Uint8Array(width * height);
  for (let pixel = 0, at = 0; pixel < grey.length; pixel++, at += 4) {
    grey[pixel] = Math.round((data[at] + data[at + 1] + data[at + 2]) / 3);
    alpha[pixel] = data[at + 3];
  }
  return { width, height, grey, alpha };
}

function decode(bytes: Buffer, file: string): PNG {
  try {
    return PNG.sync.read(checked(bytes));
  } catch {
    throw InputError.at({ file }, 'bad-image', 'The PNG image is cut off or damaged. Copy or save the map again.');
  }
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
