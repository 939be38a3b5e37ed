import { PackageFinder } from '../../platform/package-finder.js';
import { readText } from '../../platform/read-file.js';
import type { Diagnostic } from '../../text/diagnostic.js';
import { parseElements, XML_LIMITS, type XmlElement } from '../../xml/parse-elements.js';
import { expandXacro } from '../xacro/expand.js';

/** How a robot's files are read. */
export interface ReadUrdfOptions {
  /** The arguments of a xacro file, such as `{ ur_type: 'ur5e' }`. */
  readonly args?: Readonly<Record<string, string | number | boolean>>;
  /**
   * The folder of each package that `package://` or `$(find)` names. Others are looked for by their package.xml around
   * the file, and in a sourced ROS.
   */
  readonly packages?: Readonly<Record<string, string>>;
}

/** Elements that have no bearing on motion, whatever is in them. */
const UNREAD = new Set([
  'gazebo',
  'visual',
  'inertial',
  'material',
  'transmission',
  'ros2_control',
  'sensor',
  'mujoco',
]);

/** The text of a file that is given by its path or as `package://NAME/PATH`, and that path. */
export function readDescription(address: string, { packages }: ReadUrdfOptions): { text: string; file: string } {
  const file = address.startsWith('package://') ? new PackageFinder(packages).resolve(address, 'robot') : address;
  return { text: readText(file, { maxBytes: XML_LIMITS.characters }), file };
}

/** The elements of a URDF or an SRDF, which may be written in xacro. */
export function parseDescription(
  text: string,
  file: string,
  { args = {}, packages }: ReadUrdfOptions,
): { root: XmlElement; warnings: Diagnostic[] } {
  const root = parseElements(text, file);
  if (!isXacro(root)) return { root, warnings: [] };
  const texts = Object.fromEntries(Object.entries(args).map(([name, value]) => [name, String(value)]));
  return expandXacro(root, texts, new PackageFinder(packages));
}

/** The `xmlns:xacro` attribute proves nothing: it stays in the files that xacro has expanded. */
function isXacro({ tag, attributes, children }: XmlElement): boolean {
  if (tag.startsWith('xacro:') || attributes.some(({ value }) => /\$\{|\$\((?!find )/.test(value))) return true;
  return children.some((child) => !UNREAD.has(child.tag) && isXacro(child));
}
