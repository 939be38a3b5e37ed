/** Seconds, or text with units, such as `300ms` or `1 min 30 s`. */
export type Duration = number | string;

/** How a leaf ends. `hang` is never; `lost` is an unknown outcome; `real` runs the leaf's own code. */
export type LeafResult = 'success' | 'failure' | 'hang' | 'lost' | 'real';

/** What a scenario can say about a call of a leaf. */
export interface CallData {
  readonly result?: LeafResult;
  /** One duration, or the least and the greatest. */
  readonly takes?: Duration | readonly [Duration, Duration];
  /** How long it needs to stop after a halt, or `never`. */
  readonly stopsIn?: Duration;
  readonly outputs?: Readonly<Record<string, unknown>>;
  /** The code and the message of a failure. */
  readonly code?: string;
  readonly message?: string;
}

/** The results of a leaf's calls, in turn. The last one stays. */
export type ResultsData = readonly (LeafResult | (CallData & { readonly times?: number }))[];

/** The script of a leaf. */
export type LeafData =
  | LeafResult
  | ResultsData
  | (CallData & {
      readonly results?: ResultsData;
      /** How many of the last results go round. By default the last one stays. */
      readonly again?: number;
      readonly failureRate?: number;
      readonly outputsOnFailure?: CallData['outputs'];
    });

/** What happens at a given time. */
export interface EventData {
  readonly at: Duration;
  /** It comes after so many ticks at that instant. By default it comes before them. */
  readonly afterTicks?: number;
  /** Stand-ins that end now. One that was halted has stopped now. */
  readonly end?: Readonly<Record<string, LeafResult | CallData>>;
  readonly set?: Readonly<Record<string, unknown>>;
  /** Scripts that hold from then on. */
  readonly leaves?: Readonly<Record<string, LeafData>>;
  readonly do?: 'cancel' | 'pause' | 'resume' | 'power-cut';
}

/** One call of a leaf that goes otherwise than its script or its code says. */
export interface FaultData {
  readonly leaf: string;
  readonly result: Exclude<LeafResult, 'real'>;
  /** Calls are counted from this time on. */
  readonly at?: Duration;
  /** Which call it is, from 1. */
  readonly call?: number;
  /** Whether all later calls go the same way. */
  readonly lasting?: boolean;
}

/** What `verify` may vary beyond results, answers and their order. A rehearsal ignores it. */
export interface VerifyData {
  /** The values that keys may have at the start. */
  readonly inputs?: Readonly<Record<string, readonly unknown[]>>;
  /** The values that something outside the mission may write to keys at any moment. */
  readonly changes?: Readonly<Record<string, readonly unknown[]>>;
  /** By leaf and port, the values that it may write when it succeeds. */
  readonly outputs?: Readonly<Record<string, Readonly<Record<string, readonly unknown[]>>>>;
  /** The actions that may never end, or `true` for all. */
  readonly hangs?: boolean | readonly string[];
  /** Whether a cancel may come. True by default. */
  readonly cancels?: boolean;
  readonly pauses?: boolean;
  /** How many times the power may be cut and the mission resumed. `true` is once. */
  readonly powerCuts?: boolean | number;
}

/** A scenario as its file has it. Any further key is a plugin's. */
export interface ScenarioData {
  readonly version?: 1;
  readonly description?: string;
  /** The path of its mission, from the scenario's own folder. It counts only when a command is given that folder. */
  readonly mission?: string;
  readonly tree?: string;
  readonly seed?: number;
  readonly timeLimit?: Duration;
  /** When the mission begins, such as `2025-03-01T08:00+01:00`, for nodes that read the date. */
  readonly date?: string;
  readonly blackboard?: Readonly<Record<string, unknown>>;
  readonly leaves?: Readonly<Record<string, LeafData>>;
  readonly events?: readonly EventData[];
  readonly faults?: readonly FaultData[];
  /** Sentences such as "Dock starts after Undock has ended". */
  readonly expect?: readonly string[];
  readonly verify?: VerifyData;
  readonly [section: string]: unknown;
}

/** The text of a scenario, and the name that messages give to it. It is read when the plugins are known. */
export class ScenarioFile {
  constructor(
    readonly text: string,
    readonly file: string,
  ) {}
}
