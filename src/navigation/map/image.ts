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
