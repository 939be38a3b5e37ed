import type { Executor } from '../mission/executor.js';
import { Locations, type PoseInput } from '../mission/locations.js';
import { savingParts } from '../mission/saving-parts.js';
import type { RehearsedPlugin } from '../rehearsal/plugin.js';
import { formatDiagnostic } from '../text/diagnostic.js';
import type { LogLevel } from '../tree/context.js';
import type { TreeDefinition } from '../tree/definition.js';
import { ActionError } from '../tree/failure.js';
import { FOR_PROOFS } from './in-any-world.js';
import type { MobileBase } from './mobile-base.js';
import { UNKNOWN_ERRORS } from './navigation-error.js';
import { Fleet, rootOf } from './nodes/fleet.js';
import type { Confirmation } from './nodes/follow-waypoints.js';
import { navigationNodes } from './nodes/index.js';
import { asMeantBy, NAV2_RELEASES, type Nav2Release } from './release.js';
import { scenarioSections } from './scenario-sections.js';
import { beginTrip, type TripLog } from './trip-log.js';

/** What `navigation` is made from. */
export interface NavigationOptions {
  /** The robots by name. A node's `robot` port chooses one, and the first is the default. */
  readonly robots: Readonly<Record<string, MobileBase>>;
  /** Poses that ports can give by name. */
  readonly locations?: Locations | Readonly<Record<string, PoseInput>>;
  /**
   * Whose meanings hold where Nav2's releases differ. By default the release that the first robot runs, else the one
   * that a mission's nodes show, else Jazzy.
   */
  readonly release?: Nav2Release;
  /** @internal How loudly it says which release a mission runs as. */
  readonly logLevel?: LogLevel;
  /** Records what the robots do, for a plot. */
  readonly trips?: TripLog;
  /** Answers `<FollowWaypoints confirm="true">` before each next goal. False cancels the mission. */
  readonly confirm?: (question: string, signal: AbortSignal) => boolean | Promise<boolean>;
}

const fleets = new WeakMap<Executor, Fleet>();

/** The robots and locations of an executor's navigation plugin, if it has one. */
export function fleetOf(executor: Executor): Fleet | undefined {
  return fleets.get(executor);
}

/** The plugin with `NavigateToPose` and Nav2's other nodes, for simulated and real bases alike. */
export function navigation(options: NavigationOptions): RehearsedPlugin {
  const { robots, locations, trips, confirm, release, logLevel = 'debug' } = options;
  const bases = Object.entries(robots ?? {});
  if (bases.length === 0) throw new TypeError('navigation() needs a robot, as in { robots: { r1: simulatedBase() } }.');
  if (new Set(Object.values(robots)).size < bases.length) throw new TypeError('Each robot needs a base of its own.');
  if (release !== undefined && !NAV2_RELEASES.includes(release))
    throw new RangeError(`The release is "${release}". Choose ${NAV2_RELEASES.join(', ')}.`);
  for (const [name, base] of bases) {
    if (![base?.connect, base?.pose, base?.navigateToPose].every((member) => typeof member === 'function')) {
      throw new TypeError(
        `The robot "${name}" needs a base with connect, pose and navigateToPose, such as simulatedBase().`,
      );
    }
  }
  const fleet = new Fleet(
    new Map(
      bases.map(([name, base]) => [
        name,
        { name, base, trip: trips && beginTrip(trips, name, base), course: { goals: [] } },
      ]),
    ),
    locations instanceof Locations ? locations : new Locations(locations),
  );
  const connected: MobileBase[] = [];
  let host: Executor | undefined;

  const ask: Confirmation = async (question, node, signal) => {
    if (!confirm)
      throw new ActionError('nobody-to-ask', 'There is nobody to ask. Give navigation() a confirm function.');
    if (await untilAborted(confirm(question, signal), signal)) return;
    host?.missions.find(({ root }) => root === rootOf(node))?.cancel(`"${question}" was answered with no.`);
  };

  const teardown = async (): Promise<void> => {
    if (host) fleets.delete(host);
    const results = await Promise.allSettled(connected.splice(0).map(async (base) => base.disconnect?.()));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  };

  // The executor compiles a definition once, so the same one must give the same result while its libraries stay.
  const adapted = new WeakMap<TreeDefinition, { readonly from: readonly unknown[]; readonly result: TreeDefinition }>();
  const adapt = (definition: TreeDefinition, tree: string | undefined): TreeDefinition => {
    const libraries = host?.trees ?? [];
    const from = [tree, ...libraries];
    const known = adapted.get(definition);
    if (known?.from.length === from.length && known.from.every((each, i) => each === from[i])) return known.result;
    const meant = asMeantBy(release ?? bases[0][1].release, definition, tree, libraries);
    if (meant.release) host?.log(logLevel, `${tree ?? definition.file} runs as in Nav2 ${meant.release}.`);
    adapted.set(definition, { from, result: meant.definition });
    return meant.definition;
  };

  return {
    name: 'navigation',
    adapt,
    nodes: navigationNodes(fleet, ask),
    scenario: scenarioSections(bases, fleet.locations),
    outputsOnFailure: UNKNOWN_ERRORS,
    ...FOR_PROOFS,
    ...savingParts(bases, () => host?.clock.date() ?? 0),
    // A simulated base has stopped with its process, and the ROS plugin cancels the goals of a real one.
    cancelLeftovers: async () => {},
    async setup(executor) {
      host = executor;
      fleets.set(executor, fleet);
      for (const warning of fleet.locations.warnings) executor.log('warning', formatDiagnostic(warning));
      try {
        for (const [name, base] of bases) {
          await base.connect({ name, clock: executor.clock, onRest: () => endBlock(executor, name) });
          connected.push(base);
        }
      } catch (error) {
        // The error that began it says more than one from the undoing.
        await teardown().catch(() => {});
        throw error;
      }
    },
    teardown,
  };
}

function endBlock(executor: Executor, robot: string): void {
  if (executor.unblock(robot))
    executor.log('info', `The robot "${robot}" stands and has no goal, so it is free again.`);
}

/** A question that is never answered must not keep a mission from stopping. */
function untilAborted<T>(answer: T | Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    Promise.resolve(answer)
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', abort));
  });
}
