import { useRef } from 'preact/hooks';

const LEAST_DRAG = 4;

/** Handlers that pan by a drag and zoom by the wheel or a pinch. Places are in pixels within the element. */
export function useGestures(
  pan: (dx: number, dy: number) => void,
  zoom: (factor: number, x: number, y: number) => void,
) {
  const { current: pointers } = useRef(new Map<number, { x: number; y: number }>());
  const placeOf = ({ currentTarget, clientX, clientY }: MouseEvent) => {
    const { left, top } = (currentTarget as Element).getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const release = ({ pointerId }: PointerEvent) => void pointers.delete(pointerId);
  return {
    onPointerDown: (event: PointerEvent) => void (event.button === 0 && pointers.set(event.pointerId, placeOf(event))),
    onPointerUp: release,
    onPointerCancel: release,
    onPointerLeave: release,
    onPointerMove(event: PointerEvent) {
      const before = pointers.get(event.pointerId);
      if (!before) return;
      const now = placeOf(event);
      const element = event.currentTarget as Element;
      // A capture takes the click from what is under the pointer, so it waits for a real drag.
      if (!element.hasPointerCapture(event.pointerId) && Math.hypot(now.x - before.x, now.y - before.y) < LEAST_DRAG)
        return;
      element.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, now);
      const other = [...pointers.values()].find((place) => place !== now);
      if (!other) return pan(now.x - before.x, now.y - before.y);
      const spread = ({ x, y }: typeof now) => Math.hypot(x - other.x, y - other.y) || 1;
      zoom(spread(now) / spread(before), other.x, other.y);
    },
    onWheel(event: WheelEvent) {
      event.preventDefault();
      const { x, y } = placeOf(event);
      zoom(2 ** (-event.deltaY / (event.deltaMode ? 20 : 400)), x, y);
    },
  };
}
