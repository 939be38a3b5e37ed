import { messageOf } from '../text/diagnostic.js';
import type { Handover } from './journal.js';

/** A value that outlasts the process, if the executor has a store. It must be data that survives JSON. */
export interface Lasting<Value> {
  /** What was last written under its name on this executor, by this process or an earlier one. It waits for the disk. */
  read(): Value | undefined;
  /** Undefined forgets it. A closing executor keeps what it had before its plugins were torn down. */
  write(value: Value | undefined): void;
}

/** @internal The lasting values of one executor. */
export class LastingValues {
  private isSealed = false;

  constructor(
    private readonly handover: Handover | undefined,
    private readonly logError: (message: string) => void,
  ) {}

  named<Value>(name: string): Lasting<Value> {
    return {
      read: () => this.handover?.value(name) as Value | undefined,
      write: (value) => {
        if (this.isSealed) return;
        this.handover
          ?.saveValue(name, value)
          .catch((error) => this.logError(`"${name}" is not stored yet: ${messageOf(error)}`));
      },
    };
  }

  seal(): void {
    this.isSealed = true;
  }
}
