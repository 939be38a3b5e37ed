import { formatPlace, messageOf, type SourcePosition } from '../text/diagnostic.js';

/** Why a node or a mission failed. */
export interface Failure {
  /** A stable kebab-case name for the kind of failure, such as `timeout`. */
  readonly code: string;
  readonly message: string;
  /** The path of the node at fault. */
  readonly node: string;
  readonly position: SourcePosition;
  /** What the action added, such as its server's error code. */
  readonly details?: Readonly<Record<string, unknown>>;
  /** What was thrown, if anything was. */
  readonly error?: unknown;
}

/** Throw this from an action to fail with a code of your own. Any other error has the code `action-error`. */
export class ActionError extends Error {
  override readonly name: string = 'ActionError';

  constructor(
    readonly code: string,
    message: string,
    readonly details?: Readonly<Record<string, unknown>>,
  ) {
    super(message);
  }
}

/**
 * Throw this from an action that cannot tell whether what it began has stopped. Nothing more starts in its mission,
 * and what it claimed is blocked until `executor.unblock`.
 */
export class UnknownOutcomeError extends ActionError {
  override readonly name = 'UnknownOutcomeError';

  constructor(message: string, details?: Readonly<Record<string, unknown>>) {
    super('unknown-outcome', message, details);
  }
}

interface Located {
  readonly path: string;
  readonly position: SourcePosition;
}

/** A failure that blames this node. */
export function failureAt(node: Located, code: string, message: string): Failure {
  return { code, message, node: node.path, position: node.position };
}

/** The failure that a thrown value stands for. `code` is for values that bring none. */
export function failureFrom(node: Located, error: unknown, code: string): Failure {
  if (error instanceof ActionError) {
    const { message, details } = error;
    return { code: error.code, message, node: node.path, position: node.position, details, error };
  }
  return { ...failureAt(node, code, withCause(error)), error };
}

/** An error such as "fetch failed" says why only in its cause. */
function withCause(error: unknown): string {
  const message = messageOf(error);
  const cause = error instanceof Error && error.cause !== undefined ? messageOf(error.cause) : '';
  return message.includes(cause) ? message : `${message} (${cause})`;
}

/** One line, such as `patrol.xml:14:7 to_dock timeout: Its child did not end within 5000 ms.` */
export function formatFailure({ position, node, code, message }: Failure): string {
  return `${formatPlace(position)} ${node} ${code}: ${message}`;
}

/** A throw that must not look like an answer. It unwinds the tick and ends the mission. */
export class Fault extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }

  /** Blames `node`, unless a node below it has been blamed already. */
  static of(node: Located, error: unknown): Fault {
    return error instanceof Fault ? error : new Fault(failureFrom(node, error, 'node-error'));
  }
}

/** Gives up a tick and harms nothing. A debugger throws it before a node starts. */
export class Unwind extends Fault {
  constructor(node: Located) {
    super(failureAt(node, 'breakpoint', 'The debugger has stopped here.'));
  }
}
