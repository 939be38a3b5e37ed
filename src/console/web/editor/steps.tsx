import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { XmlElement } from '../../../xml/element.js';
import type { Step } from '../../drafts/answers.js';
import { MARKS, type Mark } from '../../protocol.js';
import { Glyph, lookOf } from '../status.js';
import { duration } from '../words.js';
import type { Editing } from './editing.js';

/** A rehearsal or a counterexample, and the step that the tree shows. */
export interface Playing {
  readonly steps: readonly Step[];
  readonly index: number;
}

const STEP_MS = 600;
const MARK_OF: Record<string, Mark> = { start: 'R', halt: 'R', success: 'S', failure: 'F', stopped: 'H' };

/** The marks of the drawing's nodes after a step. Steps are mostly of leaves, and what is above a running one runs too. */
export function marksAt({ drawing, elementAt }: Editing, { steps, index }: Playing): string {
  const marks = new Map<XmlElement | undefined, Mark>();
  for (const { node, event } of steps.slice(0, index + 1)) {
    if (node && MARK_OF[event]) marks.set(elementAt(node.position), MARK_OF[event]);
  }
  const { elements = [], outline } = drawing ?? {};
  for (const element of elements.toReversed())
    if (marks.get(element) === 'R') marks.set(outline?.parentOf(element), 'R');
  return elements.map((element) => marks.get(element) ?? 'I').join('');
}

interface Props {
  readonly steps: readonly Step[];
  /** Undefined while the tree shows none of them. */
  readonly index: number | undefined;
  readonly disabled: boolean;
  onStep(index: number): void;
}

export function Steps({ steps, index = -1, disabled, onStep }: Props) {
  const [isPlaying, setPlaying] = useState(false);
  const list = useRef<HTMLOListElement>(null);
  const last = steps.length - 1;
  useEffect(() => {
    if (index === last || disabled) setPlaying(false);
    const timer = isPlaying && index < last ? setTimeout(() => onStep(index + 1), STEP_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isPlaying, index, disabled]);
  useLayoutEffect(
    () => void (index < last && list.current?.children[index]?.scrollIntoView({ block: 'nearest' })),
    [index],
  );
  function play() {
    if (!isPlaying) onStep(index === last ? 0 : index + 1);
    setPlaying(!isPlaying);
  }
  if (steps.length === 0) return null;
  return (
    <fieldset class="steps" disabled={disabled}>
      <div class="row">
        <button type="button" onClick={play}>
          <Glyph look={isPlaying ? 'paused' : 'running'} /> {isPlaying ? 'Pause' : 'Play'}
        </button>
        <button type="button" aria-label="Previous step" onClick={() => onStep(Math.max(index - 1, 0))}>
          ‹
        </button>
        <button type="button" aria-label="Next step" onClick={() => onStep(Math.min(index + 1, last))}>
          ›
        </button>
        <output class="muted">{index < 0 ? `${steps.length} steps` : `${index + 1} of ${steps.length}`}</output>
      </div>
      <ol class="problems" ref={list}>
        {steps.map(({ elapsedMs, event, node, detail }, at) => (
          <li key={at}>
            <button type="button" tabIndex={-1} aria-current={at === index} onClick={() => onStep(at)}>
              <time class="muted">{duration(elapsedMs)}</time> <Glyph look={lookOf(MARKS[MARK_OF[event]])} />{' '}
              <strong>{node?.name}</strong> {event} <span class="muted">{detail}</span>
            </button>
          </li>
        ))}
      </ol>
    </fieldset>
  );
}
