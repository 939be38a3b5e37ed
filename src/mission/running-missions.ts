import { formatDiagnostic } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { RuntimeSettings } from '../tree/runtime/runtime.js';
import { atOnce, type Work } from '../tree/slices.js';
import { savedMission } from '../tree/snapshot/restore.js';
import type { MissionSnapshot } from '../tree/snapshot/snapshot.js';
import { uuid } from '../tree/uuid.js';
import type { Compilers } from './compilers.js';
import { Mission, type MissionOwner } from './mission.js';
import type { StartOptions } from './start-options.js';

/** What the running missions tell their executor. */
export interface MissionsOwner extends MissionOwner {
  restorePlugins(saved: MissionSnapshot['plugins']): void;
  started(mission: Mission): void;
}

/** Builds an executor's missions, afresh or from snapshots, and keeps each until it has ended. */
export class RunningMissions {
  private readonly byId = new Map<string, Mission>();
  private readonly owner: MissionsOwner;

  constructor(
    private readonly shared: Pick<RuntimeSettings, 'clock' | 'beatMs' | 'graceMs' | 'claims'>,
    private readonly compilers: Compilers,
    owner: MissionsOwner,
  ) {
    this.owner = {
      ...owner,
      ended: (mission, result) => {
        this.byId.delete(mission.id);
        owner.ended(mission, result);
      },
    };
  }

  list(): Mission[] {
    return [...this.byId.values()];
  }

  find(id: string): Mission | undefined {
    return this.byId.get(id);
  }

  refuseIfRunning(id: string): void {
    if (this.byId.has(id)) throw new Error(`A mission with the id ${id} is running already.`);
  }

  /** Makes a mission, which does nothing until it is given to `start`. */
  *build(definition: TreeDefinition, options: StartOptions): Work<Mission> {
    const { id = uuid(), name, tree, blackboard, repeat, urgent, substitute } = options;
    this.refuseIfRunning(id);
    const { shared, compilers, owner } = this;
    const own = { id, name, tree, blackboard, repeat, urgent, substitute };
    const { catalog } = compilers;
    const settings = { ...own, ...shared, enums: catalog.enums, compiler: compilers.of(definition) };
    const mission = new Mission(definition, settings, owner);
    yield* mission.runtime.build();
    // A plugin has come or gone meanwhile.
    return catalog === compilers.catalog ? mission : yield* this.build(definition, options);
  }

  start(mission: Mission): Mission {
    this.refuseIfRunning(mission.id);
    this.launch(mission);
    const { compiler, tree } = mission.runtime.settings;
    const warnings = [...mission.definition.warnings, ...compiler.compile(tree).diagnostics];
    if (warnings.length > 0) {
      queueMicrotask(() => {
        for (const warning of warnings) mission.log({ level: 'warning', message: formatDiagnostic(warning) });
      });
    }
    return mission;
  }

  restore(definition: TreeDefinition, snapshot: MissionSnapshot, substitute?: StartOptions['substitute']): Mission {
    const { tree, repeat, urgent } = savedMission(snapshot);
    const { id, name } = snapshot;
    const mission = atOnce(this.build(definition, { id, name, tree, repeat, urgent, substitute }));
    try {
      mission.restore(snapshot, () => this.owner.restorePlugins(snapshot.plugins));
    } catch (error) {
      mission.runtime.pacer.stop();
      throw error;
    }
    this.launch(mission);
    return mission;
  }

  private launch(mission: Mission): void {
    this.byId.set(mission.id, mission);
    this.owner.started(mission);
    mission.runtime.checkpoint();
    mission.runtime.pacer.wake();
  }
}
