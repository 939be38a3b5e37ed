import { condition } from '../../tree/define/condition.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { ERROR_CODES } from '../navigation-error.js';

const { followPath, computePathToPose, computePathThroughPoses, smoothPath, route } = ERROR_CODES;

function errorCheck(type: string, description: string, codes?: number[]): NodeType {
  return condition(type, {
    description,
    ports: {
      error_code: input.integer({ default: 0, description: 'The code to look at. An unset key is no error.' }),
      error_codes_to_check: input.numbers({ default: codes, description: 'The codes for which it is true.' }),
    },
    test: ({ error_code, error_codes_to_check }) => error_codes_to_check.includes(error_code),
  });
}

export const errorChecks: readonly NodeType[] = [
  errorCheck('AreErrorCodesPresent', 'Whether an error code is one of those given.'),
  errorCheck('WouldAControllerRecoveryHelp', 'Whether FollowPath failed in a way that a recovery may mend.', [
    followPath.UNKNOWN,
    followPath.PATIENCE_EXCEEDED,
    followPath.FAILED_TO_MAKE_PROGRESS,
    followPath.NO_VALID_CONTROL,
  ]),
  errorCheck(
    'WouldAPlannerRecoveryHelp',
    'Whether planning failed in a way that a recovery may mend.',
    [computePathToPose, computePathThroughPoses].flatMap((codes) => [
      codes.UNKNOWN,
      codes.TIMEOUT,
      codes.NO_VALID_PATH,
    ]),
  ),
  errorCheck('WouldARouteRecoveryHelp', 'Whether routing failed in a way that a recovery may mend.', [
    route.UNKNOWN,
    route.TIMEOUT,
    route.NO_VALID_ROUTE,
  ]),
  errorCheck('WouldASmootherRecoveryHelp', 'Whether smoothing a path failed in a way that a recovery may mend.', [
    smoothPath.UNKNOWN,
    smoothPath.TIMEOUT,
    smoothPath.SMOOTHED_PATH_IN_COLLISION,
    smoothPath.FAILED_TO_SMOOTH_PATH,
  ]),
];
