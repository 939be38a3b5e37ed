import { createParser } from 'eventsource-parser';
import { type Diagnostic, errorAt, InputError, messageOf } from '../../text/diagnostic.js';
import { toJson } from '../../text/to-json.js';
import type { TopicName, Topics } from '../protocol.js';

/** The server sends something every two seconds. */
const SILENCE_MS = 7000;
const RETRY_MS = 500;
const REQUEST_MS = 40_000;

/** A request that was refused, or that got no answer: then `status` is 0. */
export class RequestError extends InputError {
  constructor(
    readonly status: number,
    diagnostics: readonly Diagnostic[],
    /** Whether it may have been carried out all the same. */
    readonly mayHaveArrived = false,
  ) {
    super(diagnostics);
  }

  get isPassing(): boolean {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

export interface Following {
  readonly topics: readonly TopicName[];
  readonly mission?: string;
  readonly signal: AbortSignal;
  /** A topic that has nothing to show is null. */
  onTopic<Name extends TopicName>(name: Name, value: Topics[Name] | null): void;
  /** Called when the stream has opened, and with the cause each time that it breaks or cannot be opened. */
  onLink?(error?: RequestError): void;
}

export interface CallOptions {
  readonly timeoutMs?: number;
  /** The version that what is changed must still have, or null if it must not exist yet. Else the answer is 412. */
  readonly version?: string | null;
}

export const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Calls a host's HTTP API, from Node or a browser. */
export class Connection {
  private readonly base: URL;

  constructor(
    readonly url: string,
    private readonly token?: string,
  ) {
    const whole = /^https?:\/\//i.test(url) ? url : `http://${url}`;
    try {
      this.base = new URL(whole.replace(/\/*([?#].*)?$/, '/'));
    } catch {
      throw InputError.at(
        { file: url },
        'bad-url',
        'This is not the address of a host. Write it like http://robot:8080.',
      );
    }
  }

  /** Rejects with a RequestError. */
  async call<Answer>(
    method: string,
    path: string,
    body?: unknown,
    { timeoutMs = REQUEST_MS, version }: CallOptions = {},
  ): Promise<Answer> {
    const text = body === undefined ? undefined : toJson(body);
    const response = await this.open(method, path, AbortSignal.timeout(Math.ceil(timeoutMs)), text, version);
    return response.json().catch((error) => Promise.reject(this.unanswered(error))) as Promise<Answer>;
  }

  /** Follows topics until the signal aborts, and connects again whenever the stream breaks or falls silent. */
  async follow(following: Following): Promise<void> {
    while (!following.signal.aborted) {
      const error = await this.listen(following).then(
        () => new Error('The stream has ended.'),
        (thrown) => thrown,
      );
      if (following.signal.aborted) return;
      following.onLink?.(error instanceof RequestError ? error : this.unanswered(error));
      if (!following.signal.aborted) await pause(RETRY_MS);
    }
  }

  private async listen({ topics, mission, signal, onTopic, onLink }: Following): Promise<void> {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    let watchdog = setTimeout(abort, SILENCE_MS);
    signal.addEventListener('abort', abort);
    try {
      const query = new URLSearchParams({ topics: topics.join(','), ...(mission ? { mission } : {}) });
      const { body } = await this.open('GET', `api/events?${query}`, controller.signal);
      const reader = (body as ReadableStream<Uint8Array>).getReader();
      const decoder = new TextDecoder();
      onLink?.();
      const parser = createParser({
        onEvent: ({ event, data }) => signal.aborted || onTopic(event as TopicName, JSON.parse(data)),
      });
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        clearTimeout(watchdog);
        watchdog = setTimeout(abort, SILENCE_MS);
        parser.feed(decoder.decode(chunk.value, { stream: true }));
      }
    } finally {
      clearTimeout(watchdog);
      signal.removeEventListener('abort', abort);
      abort();
    }
  }

  private async open(
    method: string,
    path: string,
    signal: AbortSignal,
    body?: string,
    version?: CallOptions['version'],
  ): Promise<Response> {
    const headers: Record<string, string> = {};
    if (this.token) headers.Authorization = `Bearer ${this.token}`;
    if (body) headers['Content-Type'] = 'application/json';
    if (version === null) headers['If-None-Match'] = '*';
    else if (version !== undefined) headers['If-Match'] = `"${version}"`;
    const response = await fetch(new URL(path, this.base), { method, headers, body, signal, redirect: 'error' }).catch(
      (error) => Promise.reject(this.unanswered(error)),
    );
    if (response.ok) return response;
    const { status } = response;
    const said = (await response.json().catch(() => undefined)) as { diagnostics?: Diagnostic[] } | undefined;
    const unexplained = errorAt(
      { file: this.url },
      'bad-answer',
      `The answer is ${status}. Is this a missiontree host?`,
    );
    throw new RequestError(status, said?.diagnostics ?? [unexplained], status >= 500);
  }

  private unanswered(error: unknown): RequestError {
    const { cause } = error as { cause?: { code?: string; message?: string } };
    const message = `It cannot be reached (${cause?.code ?? cause?.message ?? messageOf(error)}). Is missiontree serve --port running there?`;
    const neverLeft = cause?.code === 'ECONNREFUSED' || cause?.code === 'ENOTFOUND';
    return new RequestError(0, [errorAt({ file: this.url }, 'server-absent', message)], !neverLeft);
  }
}
