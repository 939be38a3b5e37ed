import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { RequestError } from '../client/connection.js';
import type { TopicName } from '../protocol.js';
import { causeOf, host } from './api.js';
import type { Live } from './page.js';

const RETRY_MS = 1000;

/** Gives a value anew each time the window or document has this event. */
export function useOnEvent<T>(target: EventTarget, event: string, read: () => T): T {
  const [value, setValue] = useState(read);
  useLayoutEffect(() => {
    const update = () => setValue(read());
    target.addEventListener(event, update);
    return () => target.removeEventListener(event, update);
  }, [target, event]);
  return value;
}

/** The page's one event stream. A hidden tab gives its own up, since a browser has only six connections to a host. */
export function useLive(topics: readonly TopicName[], mission: string | undefined) {
  const [state, setState] = useState<{ live: Live; mission?: string }>({ live: {} });
  const [lost, setLost] = useState<RequestError>();
  const isHidden = useOnEvent(document, 'visibilitychange', () => document.hidden);
  useLayoutEffect(() => {
    if (isHidden) return undefined;
    const controller = new AbortController();
    const onTopic = (name: TopicName, value: unknown) =>
      setState((before) => ({ mission, live: { ...liveFor(before, mission), [name]: value } }));
    void host().follow({ topics, mission, signal: controller.signal, onTopic, onLink: setLost });
    return () => controller.abort();
  }, [topics.join(), mission, isHidden, host()]);
  useEffect(() => void (lost || dispatchEvent(new Event('connected'))), [lost === undefined]);
  return { live: liveFor(state, mission), lost };
}

/** What was heard of another mission must not be shown as this one's. */
function liveFor({ live, mission }: { live: Live; mission?: string }, wanted: string | undefined): Live {
  return mission === wanted ? live : { ...live, tree: null, state: null, timeline: null, log: null };
}

interface Asking {
  /** The answer is asked for again when this changes. */
  readonly version?: unknown;
  /** Makes it a POST. */
  readonly body?: object;
  /** How long a changed request waits for a further change. */
  readonly delayMs?: number;
}

export interface Asked<T> {
  /** The latest that has come from this path. */
  readonly answer?: T;
  /** Whether it is for the present body and version. */
  readonly isCurrent: boolean;
  readonly problem?: string;
  /** The HTTP status that came with the problem. */
  readonly status?: number;
}

/** The answer at a path. It is asked for until it comes, and again after an outage, so that no view stays broken. */
export function useAnswer<T>(path: string | undefined, { version, body, delayMs = 0 }: Asking = {}): Asked<T> {
  const [state, setState] = useState<Omit<Asked<T>, 'isCurrent'> & { path?: string; request?: object }>({});
  const connectedAt = useOnEvent(window, 'connected', Date.now);
  const request = useMemo(() => ({}), [path, version, ...Object.values(body ?? {})]);
  useEffect(() => {
    if (path === undefined) return undefined;
    let isWanted = true;
    let timer = setTimeout(ask, state.path === path ? delayMs : 0);
    async function ask() {
      try {
        const answer = await host().call<T>(body ? 'POST' : 'GET', path as string, body);
        if (isWanted) setState({ path, request, answer });
      } catch (error) {
        if (!isWanted) return;
        const { status, isPassing } = error as RequestError;
        setState((before) => ({
          ...{ path, status, problem: causeOf(error) },
          answer: isPassing && before.path === path ? before.answer : undefined,
        }));
        if (isPassing) timer = setTimeout(ask, RETRY_MS);
      }
    }
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [request, connectedAt]);
  return state.path === path ? { ...state, isCurrent: state.request === request } : { isCurrent: false };
}

export function useSize(ref: RefObject<Element | null>): { width: number; height: number } {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize({ width: contentRect.width, height: contentRect.height }),
    );
    if (ref.current) observer.observe(ref.current);
    return () => observer.disconnect();
  }, [ref]);
  return size;
}
