import { decode } from 'jpeg-js';
import { decoded, type GreyImage, MOST_PIXELS, toGrey } from './image.js';

const LIMITS = { maxResolutionInMP: MOST_PIXELS / 1e6, maxMemoryUsageInMB: 2048 };

export function readJpeg(bytes: Buffer, file: string): GreyImage {
  const image = decoded(file, 'JPEG', () => decode(bytes, { useTArray: true, tolerantDecoding: false, ...LIMITS }));
  return toGrey(image, false);
}
