import type { AssistanceRequest } from '../assistance/request.js';

/** A question or a request for assistance that waits for a person. It is plain data that survives JSON. */
export interface InboxItem {
  /** It stays the same when the item is asked again after a pause or a restart. */
  readonly id: string;
  /** The answer is a truth value; one of `choices`; text; or an `AssistanceAnswer`. Text such as `yes` serves for each. */
  readonly kind: 'confirm' | 'choose' | 'text' | 'request';
  readonly missionId: string;
  /** The node that asks, or that failed. */
  readonly node: { readonly type: string; readonly name: string; readonly path: string };
  readonly text: string;
  /** What may be answered. Empty for free text. */
  readonly choices: readonly string[];
  /** What is taken when the time runs out. */
  readonly default?: boolean | string;
  /** Milliseconds since the Unix epoch, on the executor's clock. */
  readonly askedAt: number;
  readonly expiresAt?: number;
  /** The failure and its context, if it is a request. */
  readonly request?: AssistanceRequest;
}

/** An item that is yet to be asked. */
export type Question = Omit<InboxItem, 'askedAt' | 'expiresAt'>;
