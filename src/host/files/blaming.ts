import { errorAt, InputError, messageOf, type Place } from '../../text/diagnostic.js';
import { ActionError } from '../../tree/failure.js';

/** Puts what goes wrong at a place in a file: a name that does not fit the robot is a mistake there, not in the URDF. */
export function blaming<T>(place: Place, make: () => T): T {
  try {
    return make();
  } catch (error) {
    if (error instanceof ActionError) throw InputError.at(place, error.code, messageOf(error));
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.diagnostics.map(({ code, message }) => errorAt(place, code, message)));
  }
}
