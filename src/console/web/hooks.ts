import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { RequestError } from '../client/connection.js';
import type { TopicName, Topics } from '../protocol.js';
import { causeOf, host } from './api.js';

export type Live = { readonly [Name in TopicName]?: Topics[Name] | null };

/** Gives a value anew each time the window or document has this event. */
export function useOnEvent<T>(target: EventTarget, event: string, read: () => T): T {
  const [value, setValue] = useState(read);
  useEffect(() => {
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
  }, [topics.join(), mission, isHidden]);
  return { live: liveFor(state, mission), lost };
}

/** What was heard of another mission must not be shown as this one's. */
function liveFor({ live, mission }: { live: Live; mission?: string }, wanted: string | undefined): Live {
  return mission === wanted ? live : { ...live, tree: null, state: null, timeline: null, log: null };
}

/** The answer at a path, asked for again when `version` changes. */
export function useAnswer<T>(path: string | undefined, version?: unknown): { answer?: T; problem?: string } {
  const [state, setState] = useState<{ path?: string; answer?: T; problem?: string }>({});
  useEffect(() => {
    if (path === undefined) return undefined;
    let isWanted = true;
    host()
      .call<T>('GET', path)
      .then(
        (answer) => isWanted && setState({ path, answer }),
        (error) => isWanted && setState({ path, problem: causeOf(error) }),
      );
    return () => {
      isWanted = false;
    };
  }, [path, version]);
  return state.path === path ? state : {};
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
