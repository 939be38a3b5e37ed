/** What is known of the world. Facts, fluents and the goal are PDDL text, such as `(at r1 dock)`. */
export interface Knowledge {
  /** The type of each object. */
  readonly objects: Readonly<Record<string, string>>;
  readonly facts: readonly string[];
  readonly fluents: Readonly<Record<string, number>>;
  readonly goal?: string;
}

/** Changes that happen together. `remove` comes before `add`. */
export interface KnowledgeChange {
  /** Objects with their types. `null` removes one, and every fact and fluent that names it. */
  readonly objects?: Readonly<Record<string, string | null>>;
  readonly add?: readonly string[];
  readonly remove?: readonly string[];
  /** `null` leaves a fluent without a value. */
  readonly fluents?: Readonly<Record<string, number | null>>;
  /** `null` clears the goal. */
  readonly goal?: string | null;
}

/**
 * Where plans get their facts from and put their effects. All three calls are made within a tick, so one that is backed
 * by a database or another process keeps a copy in memory.
 */
export interface KnowledgeBase {
  read(): Knowledge;
  /** Makes all of the change or, with a throw, none. Tells the listeners before it returns. */
  update(change: KnowledgeChange): void;
  /** Tells the listener of every change, whoever makes it. Gives the way to stop that. */
  subscribe(listener: (change: KnowledgeChange) => void): () => void;
}
