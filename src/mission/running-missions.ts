import { formatDiagnostic } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { RuntimeSettings } from '../tree/runtime/runtime.js';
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

  start(definition: TreeDefinition, options: StartOptions): Mission {
    const mission = this.build(definition, options);
    this.launch(mission);
    const warnings = [...definition.warnings, ...mission.runtime.settings.compiler.compile(options.tree).diagnostics];
    if (warnings.length > 0) {
      queueMicrotask(() => {
        for (const warning of warnings) mission.log({ level: 'warning', message: formatDiagnostic(warning) });
      });
    }
    return mission;
  }

  restore(definition: TreeDefinition, snapshot: MissionSnapshot, substitute?: StartOptions['substitute']): Mission {
    const { tree, repeat, urgent } = savedMission(snapshot);
    const mission = this.build(definition, { id: snapshot.id, name: snapshot.name, tree, repeat, urgent, substitute });
    try {
      mission.restore(snapshot, () => this.owner.restorePlugins(snapshot.plugins));
    } catch (error) {
      mission.runtime.pacer.stop();
      throw error;
    }
    this.launch(mission);
    return mission;
  }

  private build(definition: TreeDefinition, options: StartOptions): Mission {
    const { id = uuid(), name, tree, blackboard, repeat, urgent, substitute } = options;
    this.refuseIfRunning(id);
    const { shared, compilers, owner } = this;
    const own = { id, name, tree, blackboard, repeat, urgent, substitute };
    const compiler = compilers.of(definition);
    return new Mission(definition, { ...own, ...shared, enums: compilers.catalog.enums, compiler }, owner);
  }

  private launch(mission: Mission): void {
    this.byId.set(mission.id, mission);
    this.owner.started(mission);
    mission.runtime.checkpoint();
    mission.runtime.pacer.wake();
  }
}
