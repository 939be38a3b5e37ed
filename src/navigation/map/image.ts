import { InputError } from '../../text/diagnostic.js';

/** Pixels row by row from the top, from 0 (black) to 255 (white). */
export interface GreyImage {
  readonly width: number;
  readonly height: number;
  readonly grey: Uint8Array;
  /** Absent when the image is opaque. */
  readonly alpha?: Uint8Array;
}

/** 8,192 by 8,192: at 5 cm a cell, 400 m each way. */
export const MOST_PIXELS = 2 ** 26;

export function checkImageSize(file: string, width: number, height: number): void {
  if (width < 1 || height < 1) {
    throw InputError.at({ file }, 'bad-image', `The image has no pixels (${width} by ${height}). Save the map again.`);
  }
  if (width * height > MOST_PIXELS) {
    const message = `The image is ${width} by ${height}, over the limit of ${MOST_PIXELS} pixels. Crop it or scale it down.`;
    throw InputError.at({ file }, 'too-large', message);
  }
}

/** The grey that Nav2's map server sees: GraphicsMagick's luma, rounded to 16 bits and then cut to 8. */
export function greyOf(red: number, green: number, blue: number, white = 255): number {
  return Math.floor(Math.round((0xffff / white) * (0.299 * red + 0.587 * green + 0.114 * blue)) / 257);
}

/** Four bytes a pixel, as decoders give them. */
export interface RgbaImage {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

export function toGrey({ width, height, data }: RgbaImage, hasAlpha: boolean): GreyImage {
  const grey = new Uint8Array(width * height);
  const alpha = hasAlpha ? new Uint8Array(width * height) : undefined;
  for (let pixel = 0, at = 0; pixel < grey.length; pixel++, at += 4) {
    grey[pixel] = greyOf(data[at], data[at + 1], data[at + 2]);
    if (alpha) alpha[pixel] = data[at + 3];
  }
  return { width, height, grey, alpha };
}

/** Runs a library's decoder, whose own messages would not help. */
export function decoded<T>(file: string, format: string, decode: () => T): T {
  try {
    return decode();
  } catch {
    const message = `The ${format} image is cut off or damaged, or of a rare kind. Copy or save the map again.`;
    throw InputError.at({ file }, 'bad-image', message);
  }
}
