import { errorAt, InputError } from '../text/diagnostic.js';

/** A request that is not carried out, with its HTTP status. */
export class Refusal extends InputError {
  constructor(
    readonly status: number,
    code: string,
    message: string,
  ) {
    super([errorAt({ file: 'request' }, code, message)]);
  }
}
