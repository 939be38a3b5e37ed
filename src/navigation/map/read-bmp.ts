import { decode } from 'bmp-ts';
import { checkImageSize, decoded, type GreyImage, toGrey } from './image.js';

const HEADER_END = 54;

/** Reads a Windows bitmap. Only one whose header gives a mask for alpha has any. */
export function readBmp(bytes: Buffer, file: string): GreyImage {
  if (bytes.length >= HEADER_END) checkImageSize(file, bytes.readInt32LE(18), Math.abs(bytes.readInt32LE(22)));
  const image = decoded(file, 'BMP', () => decode(bytes, { toRGBA: true }));
  return toGrey(image, image.bitPP >= 16 && image.bitPP !== 24 && Boolean(Reflect.get(image, 'maskAlpha')));
}
