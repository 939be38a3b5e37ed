import type { ComponentProps } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';

/** Longer than the gap of a double click, and shorter than reading a button and deciding to press it. */
const SETTLING_MS = 500;
/** In pixels. A smaller move leaves the pointer on the same button. */
const LEAST_MOVE = 12;

interface Props extends Omit<ComponentProps<'button'>, 'onClick' | 'ref' | 'type'> {
  /** What it does, and to what. */
  readonly about: string;
  /** Asked first, if the act cannot be undone. */
  readonly question?: string;
  /** It stops a robot, so it can be pressed again while an earlier request hangs. */
  readonly stops?: boolean;
  send(): unknown;
}

/**
 * A button that sends a command. A press counts only if the person can have seen what it does: not in the moment after
 * the button has appeared, moved, changed its subject or been pressed.
 */
export function CommandButton({ about, question, stops = false, send, ...attributes }: Props) {
  const button = useRef<HTMLButtonElement>(null);
  const [seen, setSeen] = useState({ about, left: 0, top: 0 });
  const [settled, setSettled] = useState<object>();
  const [isSending, setSending] = useState(false);
  useLayoutEffect(() => {
    const [left, top] = placeOf(button.current);
    if (about !== seen.about || Math.hypot(left - seen.left, top - seen.top) >= LEAST_MOVE)
      setSeen({ about, left, top });
  });
  useEffect(() => {
    const timer = setTimeout(() => setSettled(seen), SETTLING_MS);
    return () => clearTimeout(timer);
  }, [seen]);

  const isReady = settled === seen && (stops || !isSending);
  async function press({ detail: clicks }: MouseEvent) {
    if (!isReady || clicks > 1 || (question !== undefined && !confirm(question))) return;
    setSeen({ ...seen });
    setSending(true);
    await send();
    setSending(false);
  }
  return <button type="button" {...attributes} ref={button} aria-disabled={!isReady} onClick={press} />;
}

/** Its place in the page, which scrolling does not change. */
function placeOf(element: HTMLElement | null): [number, number] {
  if (!element) return [0, 0];
  const [left, top] = placeOf(element.offsetParent as HTMLElement | null);
  return [left + element.offsetLeft, top + element.offsetTop];
}
