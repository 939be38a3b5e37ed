import { InputError } from '../../text/diagnostic.js';
import { checkImageSize, type GreyImage } from './image.js';

const [LINE_FEED, CARRIAGE_RETURN, SPACE, HASH, ZERO] = Buffer.from('\n\r #0');

/** Decimal numbers between white space and `#` comments. */
class NumberScanner {
  at = 2;

  constructor(
    readonly bytes: Uint8Array,
    readonly file: string,
  ) {}

  /** Undefined at the end of the file. */
  next(): number | undefined {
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
    while (bytes[this.at] >= ZERO && bytes[this.at] <= ZERO + 9) value = 10 * value + bytes[this.at++] - ZERO;
    if (this.at > first) return value;
    throw damaged(this.file, `Byte ${this.at} of the image should begin a whole number.`);
  }
}

function damaged(file: string, cause: string): InputError {
  return InputError.at({ file }, 'bad-image', `${cause} Copy or save the map again.`);
}

/** Reads PGM, as text (P2) or binary (P5), and the PPM (P3, P6) that an image editor may save in its place. */
export function readPgm(bytes: Uint8Array, file: string): GreyImage {
  const kind = bytes[1] - ZERO;
  const scanner = new NumberScanner(bytes, file);
  const [width, height, white] = [scanner.next(), scanner.next(), scanner.next()];
  if (width === undefined || height === undefined || white === undefined) {
    throw damaged(file, 'The image is cut off in its header.');
  }
  checkImageSize(file, width, height);
  if (white < 1 || white > 0xffff) throw damaged(file, `The image's white is ${white}, not from 1 to 65535.`);

  const channels = kind % 3 === 0 ? 3 : 1;
  const count = width * height;
  const nextSample = kind < 5 ? () => scanner.next() : binarySamples(scanner, count * channels, white > 255 ? 2 : 1);
  const grey = new Uint8Array(count);
  for (let pixel = 0; pixel < count; pixel++) {
    let sum = 0;
    for (let channel = 0; channel < channels; channel++) {
      const sample = nextSample();
      if (sample === undefined) throw damaged(file, `The image is cut off: it has ${pixel} of ${count} pixels.`);
      if (sample > white) throw damaged(file, `Pixel ${pixel} is ${sample}, above the image's white of ${white}.`);
      sum += sample;
    }
    grey[pixel] = Math.round((255 * sum) / (channels * white));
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
