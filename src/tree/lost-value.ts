import { ActionError } from './failure.js';

/** Stands for a value that a snapshot could not hold. */
export class LostValue {
  /** `what` is such as "an instance of Socket". */
  constructor(readonly what: string) {}

  errorFor(key: string): ActionError {
    const message = `The key "${key}" held ${this.what}, which could not be stored and was lost in the restart.`;
    return new ActionError('lost-value', `${message} Keep plain data there, or write it again.`);
  }
}
