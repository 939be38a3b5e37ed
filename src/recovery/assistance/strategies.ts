import { formatDuration } from '../../text/duration.js';
import type { ActionContext } from '../../tree/context.js';
import type { Inbox } from '../asking/inbox.js';
import { parseAnswer } from './read-answer.js';
import { type AssistanceAnswer, type AssistanceRequest, RESUMES, type ResumeHint } from './request.js';

/** What a strategy is given for one turn. `signal` aborts on a cancel, a halt, a pause or its time limit. */
export interface StrategyContext extends Pick<ActionContext, 'signal' | 'id' | 'clock' | 'sleep' | 'hold' | 'log'> {
  /** How many turns it has had at this step before. */
  readonly turn: number;
  /** How long this turn had lasted when a pause or a restart broke into it. */
  readonly waitedMs: number;
  /** @internal */
  readonly inbox: Inbox;
}

/** What holds for any strategy. */
export interface StrategyLimits {
  /** How many turns it gets at one step, until that step succeeds. By default as many as there are rounds. */
  readonly times?: number;
  /** How long one turn may take, without pauses. 10 minutes by default. */
  readonly timeoutMs?: number;
}

/** A strategy with code of its own. */
export interface CodeStrategy extends StrategyLimits {
  readonly name: string;
  /** Gives the answer. Undefined, or a throw, passes the request on. A pause or a restart calls it anew. */
  assist(request: AssistanceRequest, context: StrategyContext): Promise<AssistanceAnswer | ResumeHint | undefined>;
}

/** A strategy that runs a tree. `recoveryTree` makes one. */
export interface TreeStrategy extends StrategyLimits {
  readonly name: string;
  readonly tree: string;
  readonly blackboard?: Readonly<Record<string, unknown>>;
  readonly answer: AssistanceAnswer;
}

/** One way to deal with a failure. */
export type Strategy = CodeStrategy | TreeStrategy;

export const DEFAULT_TIMEOUT_MS = 600_000;

/** How to retry. */
export interface RetryOptions {
  /** 2 by default. */
  readonly times?: number;
  /** The wait before the first retry. 1 s by default. */
  readonly delayMs?: number;
  /** How much longer each wait is than the last. 2 by default. */
  readonly factor?: number;
  /** The longest wait. 1 minute by default. */
  readonly maxDelayMs?: number;
  /** `again` by default. */
  readonly answer?: AssistanceAnswer | ResumeHint;
}

/** Waits, each time for longer, and tries again. */
export function retry(options: RetryOptions = {}): Strategy {
  const { times = 2, delayMs = 1000, factor = 2, maxDelayMs = Math.max(delayMs, 60_000) } = options;
  const answer = parseAnswer(options.answer ?? 'again');
  if (!(delayMs >= 0 && factor >= 1 && maxDelayMs >= 0)) {
    throw new RangeError('A retry needs delays of 0 or more, and a factor of 1 or more.');
  }
  return {
    name: 'retry',
    times,
    timeoutMs: Infinity,
    async assist(_, { turn, waitedMs, sleep }) {
      await sleep(Math.max(0, Math.min(delayMs && delayMs * factor ** turn, maxDelayMs) - waitedMs));
      return answer;
    },
  };
}

/** How to run a recovery tree. It gets one turn by default. */
export interface RecoveryTreeOptions extends StrategyLimits {
  /** The first values of its keys. */
  readonly blackboard?: Readonly<Record<string, unknown>>;
  /** The answer when it succeeds, unless it writes one to its key `resume`. `again` by default. */
  readonly answer?: AssistanceAnswer | ResumeHint;
}

/** Runs a tree of the mission or the executor. If that fails, the request is passed on. */
export function recoveryTree(tree: string, options: RecoveryTreeOptions = {}): Strategy {
  const { times = 1, answer = 'again' } = options;
  return { ...options, name: `tree ${tree}`, tree, times, answer: parseAnswer(answer) };
}

/** How to ask a person. */
export interface AskPersonOptions extends StrategyLimits {
  /** The answer when the time is up. Without one, the request is passed on. */
  readonly default?: AssistanceAnswer | ResumeHint;
}

/** Puts the request into the inbox. */
export function askPerson(options: AskPersonOptions = {}): Strategy {
  const { times, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const fallback = options.default === undefined ? undefined : parseAnswer(options.default);
  return {
    name: 'ask',
    times,
    // The inbox keeps the time, so that it can show what is left.
    timeoutMs: Infinity,
    async assist(request, { inbox, signal, clock, waitedMs }) {
      const { id, missionId, node, code, message, levels } = request;
      const choices = RESUMES.filter((resume) => resume !== 'previous' || levels.some(({ step }) => step > 0));
      const text = `${node.path} needs help. ${code}: ${message}`;
      const item = { id, kind: 'request', missionId, node, text, choices, default: fallback?.resume, request } as const;
      const answer = await inbox.ask(item, { signal, clock, timeoutMs: timeoutMs - waitedMs });
      if (!answer && !fallback) throw new Error(`Nobody answered within ${formatDuration(timeoutMs / 1000)}.`);
      return (answer as AssistanceAnswer | undefined) ?? fallback;
    },
  };
}

/** Gives this answer at once, such as `next` for a step that may be left out. */
export function answerWith(
  answer: AssistanceAnswer | ResumeHint,
  { times }: Pick<StrategyLimits, 'times'> = {},
): Strategy {
  const given = parseAnswer(answer);
  return { name: `answer ${given.resume}`, times, assist: async () => given };
}
