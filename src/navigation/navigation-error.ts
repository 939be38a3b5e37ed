import { ActionError } from '../tree/failure.js';

/** The result codes of Nav2's actions, up to Lyrical. Each has its own range, but for FollowObject, which shares docking's. */
export const ERROR_CODES = {
  request: { GOAL_REJECTED: 1, SEND_GOAL_FAILURE: 2 },
  followObject: { TF_ERROR: 901, FAILED_TO_DETECT_OBJECT: 902, FAILED_TO_CONTROL: 903, TIMEOUT: 904, UNKNOWN: 999 },
  followPath: {
    UNKNOWN: 100,
    INVALID_CONTROLLER: 101,
    TF_ERROR: 102,
    INVALID_PATH: 103,
    PATIENCE_EXCEEDED: 104,
    FAILED_TO_MAKE_PROGRESS: 105,
    NO_VALID_CONTROL: 106,
    CONTROLLER_TIMED_OUT: 107,
    TIMEOUT: 108,
  },
  computePathToPose: {
    UNKNOWN: 200,
    INVALID_PLANNER: 201,
    TF_ERROR: 202,
    START_OUTSIDE_MAP: 203,
    GOAL_OUTSIDE_MAP: 204,
    START_OCCUPIED: 205,
    GOAL_OCCUPIED: 206,
    TIMEOUT: 207,
    NO_VALID_PATH: 208,
  },
  computePathThroughPoses: {
    UNKNOWN: 300,
    INVALID_PLANNER: 301,
    TF_ERROR: 302,
    START_OUTSIDE_MAP: 303,
    GOAL_OUTSIDE_MAP: 304,
    START_OCCUPIED: 305,
    GOAL_OCCUPIED: 306,
    TIMEOUT: 307,
    NO_VALID_PATH: 308,
    NO_VIAPOINTS_GIVEN: 309,
  },
  route: {
    UNKNOWN: 400,
    TF_ERROR: 401,
    NO_VALID_GRAPH: 402,
    INDETERMINANT_NODES_ON_GRAPH: 403,
    TIMEOUT: 404,
    NO_VALID_ROUTE: 405,
    OPERATION_FAILED: 406,
    INVALID_EDGE_SCORER_USE: 407,
  },
  smoothPath: {
    UNKNOWN: 500,
    INVALID_SMOOTHER: 501,
    TIMEOUT: 502,
    SMOOTHED_PATH_IN_COLLISION: 503,
    FAILED_TO_SMOOTH_PATH: 504,
    INVALID_PATH: 505,
  },
  spin: { UNKNOWN: 700, TIMEOUT: 701, TF_ERROR: 702, COLLISION_AHEAD: 703 },
  backUp: { UNKNOWN: 710, TIMEOUT: 711, TF_ERROR: 712, INVALID_INPUT: 713, COLLISION_AHEAD: 714 },
  driveOnHeading: { UNKNOWN: 720, TIMEOUT: 721, TF_ERROR: 722, COLLISION_AHEAD: 723, INVALID_INPUT: 724 },
  assistedTeleop: { UNKNOWN: 730, TIMEOUT: 731, TF_ERROR: 732 },
  dock: {
    DOCK_NOT_IN_DB: 901,
    DOCK_NOT_VALID: 902,
    FAILED_TO_STAGE: 903,
    FAILED_TO_DETECT_DOCK: 904,
    FAILED_TO_CONTROL: 905,
    FAILED_TO_CHARGE: 906,
    TIMEOUT: 907,
    UNKNOWN: 999,
  },
  navigateToPose: { UNKNOWN: 9000, FAILED_TO_LOAD_BEHAVIOR_TREE: 9001, TF_ERROR: 9002, TIMEOUT: 9003 },
  navigateThroughPoses: { UNKNOWN: 9100, FAILED_TO_LOAD_BEHAVIOR_TREE: 9101, TF_ERROR: 9102, TIMEOUT: 9103 },
} as const;

/** What each node writes when it fails for no stated cause, as when a rehearsal makes it fail. */
export const UNKNOWN_ERRORS = Object.fromEntries(
  Object.entries({
    FollowPath: ERROR_CODES.followPath,
    ComputePathToPose: ERROR_CODES.computePathToPose,
    ComputePathThroughPoses: ERROR_CODES.computePathThroughPoses,
    SmoothPath: ERROR_CODES.smoothPath,
    ComputeRoute: ERROR_CODES.route,
    ComputeAndTrackRoute: ERROR_CODES.route,
    AssistedTeleop: ERROR_CODES.assistedTeleop,
    FollowObject: ERROR_CODES.followObject,
    Spin: ERROR_CODES.spin,
    BackUp: ERROR_CODES.backUp,
    DriveOnHeading: ERROR_CODES.driveOnHeading,
    DockRobot: ERROR_CODES.dock,
    UndockRobot: ERROR_CODES.dock,
  }).map(([type, { UNKNOWN }]) => [type, { error_code_id: UNKNOWN }]),
);

const NAMES = new Map<number, string>(
  Object.values(ERROR_CODES).flatMap((codes) => Object.entries(codes).map(([name, code]) => [code, name] as const)),
);

/** The code of a failure that has this result code, such as `no-valid-path`. */
export function errorName(errorCode: number, name = NAMES.get(errorCode) ?? 'UNKNOWN'): string {
  return name === 'UNKNOWN' ? 'navigation-failed' : name.toLowerCase().replaceAll('_', '-');
}

/** A base could not do what it was asked. The message ends with Nav2's code, such as `(208 NO_VALID_PATH)`. */
export class NavigationError extends ActionError {
  override readonly name = 'NavigationError';

  constructor(
    /** Nav2's result code. A mission's failure has it in its details. */
    readonly errorCode: number,
    /** The cause, without the code. */
    readonly detail: string,
    /** The codes of the action by their names, for one whose numbers another action uses too. */
    codes: Readonly<Record<string, number>> = {},
  ) {
    const name = Object.keys(codes).find((key) => codes[key] === errorCode) ?? NAMES.get(errorCode);
    const code = `${errorCode} ${name ?? ''}`.trim();
    super(errorName(errorCode, name), `${detail} (${code}).`.trim(), { errorCode });
  }
}
