import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { readBytes, readText } from '../../platform/read-file.js';
import { InputError } from '../../text/diagnostic.js';
import { readStl } from './stl.js';

const LIMIT = { maxBytes: 64_000_000 };
const MAX_TRIANGLES = 2_000_000;

/** The part of assimpjs that is used. */
interface Assimp {
  FileList: new () => { AddFile(name: string, content: Uint8Array): void; delete(): void };
  ConvertFileList(
    files: object,
    format: 'assjson',
  ): { IsSuccess(): boolean; GetFile(index: number): { GetContent(): Uint8Array }; delete(): void };
}

interface SceneNode {
  /** Four rows of four, in the parent's frame. */
  readonly transformation: readonly number[];
  readonly meshes?: readonly number[];
  readonly children?: readonly SceneNode[];
}

interface Scene {
  readonly rootnode: SceneNode;
  readonly meshes?: readonly { readonly vertices: readonly number[]; readonly faces: readonly (readonly number[])[] }[];
}

let assimp: Promise<Assimp> | undefined;

/**
 * The corners of an STL, DAE or OBJ file: nine numbers for each triangle.
 *
 * @throws InputError if it is missing, of another format, or broken.
 */
export async function readMesh(file: string): Promise<Float64Array> {
  const extension = extname(file).toLowerCase();
  if (extension === '.stl') return readStl(readBytes(file, LIMIT), file);
  if (extension !== '.dae' && extension !== '.obj') {
    throw InputError.at({ file }, 'bad-mesh', 'Only STL, DAE and OBJ files are read. Export it as one of those.');
  }
  // Assimp turns a DAE file so that y is up. ROS takes its axes as they are, and its unit.
  const text = readText(file, LIMIT).replace(/<up_axis>[^<]*</, '<up_axis>Y_UP<');
  const scene = await importScene(`mesh${extension}`, text).catch(() => {
    // A module that has aborted cannot be used again.
    assimp = undefined;
  });
  const corners = scene ? cornersOf(scene, file) : [];
  if (corners.length > 0 && corners.every(Number.isFinite)) return Float64Array.from(corners);
  throw InputError.at({ file }, 'bad-mesh', 'No triangles can be read from it. Export the mesh again.');
}

async function importScene(name: string, text: string): Promise<Scene | undefined> {
  assimp ??= createRequire(import.meta.url)('assimpjs')({ printErr() {} }) as Promise<Assimp>;
  const library = await assimp;
  const files = new library.FileList();
  files.AddFile(name, new TextEncoder().encode(text));
  const result = library.ConvertFileList(files, 'assjson');
  const scene = result.IsSuccess() ? JSON.parse(new TextDecoder().decode(result.GetFile(0).GetContent())) : undefined;
  files.delete();
  result.delete();
  return scene;
}

function cornersOf({ rootnode, meshes = [] }: Scene, file: string): number[] {
  const corners: number[] = [];
  const visit = (
    { transformation, meshes: own = [], children = [] }: SceneNode,
    outer: readonly (readonly number[])[],
  ): void => {
    const frames = [transformation, ...outer];
    for (const { vertices, faces } of own.map((index) => meshes[index])) {
      for (const index of faces.filter((face) => face.length === 3).flat()) {
        corners.push(...frames.reduce(moved, vertices.slice(3 * index, 3 * index + 3)));
      }
      if (corners.length > 9 * MAX_TRIANGLES) {
        throw InputError.at({ file }, 'too-large', `It has more than ${MAX_TRIANGLES} triangles. Simplify it.`);
      }
    }
    for (const child of children) visit(child, frames);
  };
  visit(rootnode, []);
  return corners;
}

function moved([x, y, z]: readonly number[], m: readonly number[]): number[] {
  return [0, 4, 8].map((row) => m[row] * x + m[row + 1] * y + m[row + 2] * z + m[row + 3]);
}
