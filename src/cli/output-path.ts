import { existsSync, statSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { InvalidArgumentError } from 'commander';

/** Reads a flag that names a file to write. A path that cannot work is refused now, and not after a search or a run. */
export function outputPath(path: string): string {
  if (path === '' || (existsSync(path) && statSync(path).isDirectory())) {
    throw new InvalidArgumentError('This is a folder. Give the name of a file.');
  }
  if (!existsSync(dirname(path))) throw new InvalidArgumentError(`The folder "${dirname(path)}" does not exist.`);
  return path;
}

export function svgPath(path: string): string {
  if (!/^(\.svg)?$/i.test(extname(path)))
    throw new InvalidArgumentError('The picture is an SVG file. End its name with .svg.');
  return outputPath(path);
}
