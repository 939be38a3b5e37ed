/**
 * What the simulator makes of Nav2's other servers: enough to rehearse a tree that calls them. It has no route graph,
 * no operator and nothing to follow.
 */
import { planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import type { BaseCall, Nav2Fields, Nav2Request } from '../mobile-base.js';
import { ERROR_CODES, NavigationError } from '../navigation-error.js';
import { indexNear, type Path } from '../path.js';
import { within } from './relative-moves.js';
import type { Robot } from './robot.js';

/** A made-up graph has a node every so many metres of the planned path, and none as near as the second to its ends. */
const [NODE_SPACING, END_GAP] = [2, 0.6];

const TRACKING_MS = 100;
const LETHAL_COST = 254;

function withoutEnds({ poses }: Path): Path {
  const isClear = ({ position }: Pose): boolean =>
    [poses[0], poses[poses.length - 1]].every((end) => planarDistance(end.position, position) > END_GAP);
  const inner = poses.slice(poses.findIndex(isClear), poses.findLastIndex(isClear) + 1);
  return { poses: inner.length > 0 ? inner : poses };
}

function routeAlong({ poses }: Path) {
  const places = [poses[0].position];
  for (const [index, { position }] of poses.entries()) {
    const gap = planarDistance(places[places.length - 1], position);
    if (gap >= NODE_SPACING || (index === poses.length - 1 && gap > 0)) places.push(position);
  }
  return {
    nodes: places.map((position, index) => ({ nodeid: index + 1, position })),
    edges: places.slice(1).map((end, index) => ({ edgeid: index + 1, start: places[index], end })),
  };
}

export class SimulatedServers {
  readonly #robot: Robot;
  readonly #tracking = new Set<AbortController>();

  constructor(robot: Robot) {
    this.#robot = robot;
  }

  async answer(name: Nav2Request, request: Nav2Fields, call: BaseCall): Promise<Nav2Fields> {
    call.signal.throwIfAborted();
    switch (name) {
      case 'SmoothPath':
        if ((request.path as Path).poses.length === 0)
          throw new NavigationError(ERROR_CODES.smoothPath.INVALID_PATH, 'The path is empty');
        return { path: request.path, smoothing_duration: 0, was_completed: true };
      case 'ComputeRoute':
        return { ...(await this.#route(request, call)), planning_time: 0 };
      case 'ComputeAndTrackRoute':
        return this.#track(request, call);
      case 'AssistedTeleop': {
        const standing = { step: () => false, progress: () => undefined };
        const move = within(1000 * Number(request.time_allowance), ERROR_CODES.assistedTeleop.TIMEOUT, standing);
        await this.#robot.perform('assistedTeleop', move, call);
        return {};
      }
      case 'FollowObject': {
        const codes = ERROR_CODES.followObject;
        throw new NavigationError(codes.FAILED_TO_DETECT_OBJECT, 'The simulated robot sees no objects', codes);
      }
      case 'GetCosts':
        return { costs: (request.poses as Pose[]).map((pose) => this.#costAt(pose)) };
      default:
        return {};
    }
  }

  cancelTracking(): void {
    for (const tracking of this.#tracking) tracking.abort(new Error('Someone else canceled the route.'));
  }

  #costAt(pose: Pose): number {
    const { position } = this.#robot.inMap(pose);
    return this.#robot.floor.freeShare(position, position) === 1 ? 0 : LETHAL_COST;
  }

  async #route({ start, goal }: Nav2Fields, { signal }: BaseCall) {
    const robot = this.#robot;
    const codes = ERROR_CODES.route;
    if (!goal)
      throw new NavigationError(codes.NO_VALID_GRAPH, 'The simulator has no graph. Give poses, with use_poses="true"');
    const work = robot.floor.plan(robot.inMap((start as Pose) ?? robot.chassis.pose), robot.inMap(goal as Pose));
    const path = await robot.compute(work, signal).then(withoutEnds, (error) => {
      throw error instanceof NavigationError ? new NavigationError(codes.NO_VALID_ROUTE, error.detail) : error;
    });
    return { path, route: routeAlong(path) };
  }

  async #track(request: Nav2Fields, call: BaseCall): Promise<Nav2Fields> {
    const { clock, chassis } = this.#robot;
    const startedAt = clock.now();
    const { path, route } = await this.#route(request, call);
    const marks = route.nodes.map(({ position }) => indexNear(path, position));
    const tracking = new AbortController();
    const signal = AbortSignal.any([call.signal, tracking.signal]);
    const end = path.poses[path.poses.length - 1].position;
    this.#tracking.add(tracking);
    try {
      for (
        let reported: number | undefined;
        planarDistance(chassis, end) > END_GAP;
        await clock.sleep(TRACKING_MS, signal)
      ) {
        const here = indexNear(path, chassis);
        const passed = marks.filter((mark) => mark < here).length;
        const ids = { last_node_id: passed, next_node_id: passed + 1, current_edge_id: passed };
        if (passed !== reported) call.onFeedback?.({ ...ids, route, path, rerouted: reported === undefined });
        reported = passed;
      }
    } finally {
      this.#tracking.delete(tracking);
    }
    return { execution_duration: (clock.now() - startedAt) / 1000 };
  }
}
