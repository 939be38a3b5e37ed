import { InputError } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';

const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;

/**
 * The corners of a binary or ASCII STL file: nine numbers for each triangle.
 *
 * @throws InputError if it is neither, or is cut short.
 */
export function readStl(bytes: Uint8Array, file: string): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  // Many binary files begin with "solid" too, so the size decides. Read as a count, text would be far too large.
  const count = bytes.length >= HEADER_BYTES ? view.getUint32(HEADER_BYTES - 4, true) : 0;
  const isBinary = count > 0 && HEADER_BYTES + count * TRIANGLE_BYTES <= bytes.length;
  const corners = isBinary ? binaryCorners(view, count) : asciiCorners(new TextDecoder().decode(bytes));
  if (corners.length > 0 && corners.length % 9 === 0 && corners.every(Number.isFinite)) return corners;
  throw InputError.at({ file }, 'bad-mesh', 'This is not a whole STL file. Export the mesh again.');
}

function binaryCorners(view: DataView, count: number): Float64Array {
  const corners = new Float64Array(9 * count);
  for (let triangle = 0; triangle < count; triangle++) {
    const afterNormal = HEADER_BYTES + triangle * TRIANGLE_BYTES + 12;
    for (let i = 0; i < 9; i++) corners[9 * triangle + i] = view.getFloat32(afterNormal + 4 * i, true);
  }
  return corners;
}

function asciiCorners(text: string): Float64Array {
  const corners: number[] = [];
  if (!/endsolid/i.test(text)) return new Float64Array();
  for (const [, ...parts] of text.matchAll(/^[ \t]*vertex[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)/gim)) {
    for (const part of parts) corners.push(parseNumber(part) ?? Number.NaN);
  }
  return Float64Array.from(corners);
}
