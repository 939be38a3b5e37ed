import { type Layout, NODE_HEIGHT, type Placed } from './layout.js';

/** A point of the drawing is at `y + scale * its y` on the screen, and at `x + across(scale) * its x`. */
export interface Camera {
  readonly x: number;
  readonly y: number;
  readonly scale: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export const MARGIN = 24;

export const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

export function fittingScale(layout: Layout, { width, height }: Size): number {
  return clamp(Math.min((width - 2 * MARGIN) / layout.width, (height - 2 * MARGIN) / layout.height), 0.002, 1.1);
}

/** Below this scale no text can be read, and the nodes of each status are drawn as one shape. */
export const LEAST_DETAILED_SCALE = 0.3;

/** A large tree is far higher than wide, and would shrink to a line. So an overview keeps its width. */
export function across(scale: number, layout: Layout, { width }: Size): number {
  return Math.max(scale, Math.min((width - 2 * MARGIN) / layout.width, LEAST_DETAILED_SCALE));
}

export function zoomed(
  { x, y, scale }: Camera,
  layout: Layout,
  size: Size,
  factor: number,
  atX: number,
  atY: number,
): Camera {
  const next = clamp(scale * factor, 0.002, 2.5);
  const widening = across(next, layout, size) / across(scale, layout, size);
  return { scale: next, x: atX - (atX - x) * widening, y: atY - ((atY - y) * next) / scale };
}

/** Centres what fits. Otherwise it moves only if the node is out of view, and then no further than the drawing's end. */
export function showing(camera: Camera, layout: Layout, size: Size, { x, y, width }: Placed): Camera {
  const along = (scale: number, offset: number, whole: number, room: number, from: number, to: number): number => {
    if (whole * scale <= room - MARGIN) return (room - whole * scale) / 2;
    const isInView = offset + from * scale >= MARGIN / 2 && offset + to * scale <= room - MARGIN / 2;
    return clamp(isInView ? offset : (room - (from + to) * scale) / 2, room - MARGIN - whole * scale, MARGIN);
  };
  return {
    scale: camera.scale,
    x: along(across(camera.scale, layout, size), camera.x, layout.width, size.width, x, x + width),
    y: along(camera.scale, camera.y, layout.height, size.height, y - NODE_HEIGHT / 2, y + NODE_HEIGHT / 2),
  };
}

export function isInView({ x, y, scale }: Camera, { width, height }: Size, node: Placed): boolean {
  const [left, middle] = [x + node.x * scale, y + node.y * scale];
  return left + node.width * scale > 0 && left < width && middle > 0 && middle < height;
}
