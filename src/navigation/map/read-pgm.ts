import { InputError } from '../../text/diagnostic.js';
import { checkImageSize, type GreyImage, greyOf } from './image.js';

const [LINE_FEED, CARRIAGE_RETURN, SPACE, HASH, ZERO] = Buffer.from('\n\r #0');

/** Decimal numbers between white space and `#` comments. */
class NumberScanner {
  at = 2;

  constructor(
    readonly bytes: Uint8Array,
    readonly file: string,
  ) {}

  /** Undefined at the end of the file. */
  next(mostDigits = Infinity): number | undefined {
    const { bytes } = this;
    for (let inComment = false; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === HASH) inComment = true;
      else if (byte === LINE_FEED || byte === CARRIAGE_RETURN) inComment = false;
      else if (!inComment && byte > SPACE) break;
    }
    if (this.at >= bytes.length) return undefined;
    const first = this.at;
    let value = 0;
    while (bytes[this.at] >= ZERO && bytes[this.at] <= ZERO + 9 && this.at - first < mostDigits) {
      value = 10 * value + bytes[this.at++] - ZERO;
    }
    if (this.at > first) return value;
    throw damaged(this.file, `Byte ${this.at} of the image should begin a whole number.`);
  }
}

function damaged(file: string, cause: string): InputError {
  return InputError.at({ file }, 'bad-image', `${cause} Copy or save the map again.`);
}

/** Reads PGM, as text (P2) or binary (P5), and the PBM (P1, P4) or PPM (P3, P6) that an editor may save instead. */
export function readPgm(bytes: Uint8Array, file: string): GreyImage {
  const kind = bytes[1] - ZERO;
  const scanner = new NumberScanner(bytes, file);
  const isBitmap = kind % 3 === 1;
  const [width, height, white] = [scanner.next(), scanner.next(), isBitmap ? 1 : scanner.next()];
  if (width === undefined || height === undefined || white === undefined) {
    throw damaged(file, 'The image is cut off in its header.');
  }
  checkImageSize(file, width, height);
  if (white < 1 || white > 0xffff) throw damaged(file, `The image's white is ${white}, not from 1 to 65535.`);

  const channels = kind % 3 === 0 ? 3 : 1;
  const count = width * height;
  const nextSample = isBitmap
    ? bitSamples(scanner, kind === 4, width)
    : kind < 5
      ? () => scanner.next()
      : binarySamples(scanner, count * channels, white > 255 ? 2 : 1);
  const grey = new Uint8Array(count);
  const samples = [0, 0, 0];
  for (let pixel = 0; pixel < count; pixel++) {
    for (let channel = 0; channel < channels; channel++) {
      const sample = nextSample();
      if (sample === undefined) throw damaged(file, `The image is cut off: it has ${pixel} of ${count} pixels.`);
      if (sample > white) throw damaged(file, `Pixel ${pixel} is ${sample}, above the image's white of ${white}.`);
      samples[channel] = sample;
    }
    grey[pixel] = greyOf(samples[0], samples[channels >> 1], samples[channels - 1], white);
  }
  return { width, height, grey };
}

function binarySamples({ bytes, at }: NumberScanner, count: number, size: 1 | 2): () => number | undefined {
  // One byte ends the header, but on Windows it may have been written as CRLF. The file's length tells which.
  const isCrlf = bytes[at] === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED && bytes.length - at > count * size + 1;
  let next = at + (isCrlf ? 2 : 1);
  return () => {
    next += size;
    if (next > bytes.length) return undefined;
    return size === 1 ? bytes[next - 1] : 256 * bytes[next - 2] + bytes[next - 1];
  };
}

/** In a bitmap 1 is black. A packed one begins each row with a new byte. */
function bitSamples(scanner: NumberScanner, isPacked: boolean, width: number): () => number | undefined {
  const { bytes, at } = scanner;
  let pixel = 0;
  return () => {
    const [row, column] = [Math.floor(pixel / width), pixel++ % width];
    const byte = isPacked ? bytes.at(at + 1 + row * Math.ceil(width / 8) + (column >> 3)) : scanner.next(1);
    return byte === undefined ? undefined : (isPacked ? (byte >> (7 - (column & 7))) & 1 : byte) ^ 1;
  };
}
