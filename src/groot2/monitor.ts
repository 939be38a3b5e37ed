import { randomBytes } from 'node:crypto';
import { encode } from '@msgpack/msgpack';
import { type ZodType, z } from 'zod';
import type { TransitionEvent } from '../mission/events.js';
import type { Executor } from '../mission/executor.js';
import type { Mission } from '../mission/mission.js';
import { messageOf } from '../text/diagnostic.js';
import { checkData } from '../text/read-yaml.js';
import { toJson } from '../text/to-json.js';
import type { TreeNode } from '../tree/node.js';
import type { NodeStatus } from '../tree/status.js';
import { Hooks } from './hooks.js';
import { ShownTree } from './shown-tree.js';
import {
  type Frames,
  HEADER_BYTES,
  hook,
  hookNotice,
  hookPlace,
  RequestError,
  replyHeader,
  transitionRecord,
  unlocking,
} from './wire.js';

const MOST_RECORDED = 1000;

/** What is shown until the first mission, so that a client can connect before it. */
const NO_MISSION = `<root BTCPP_format="4">
  <BehaviorTree ID="NoMission" _fullpath=""><AlwaysSuccess name="no mission has started" _uid="1"/></BehaviorTree>
  <TreeNodesModel><Action ID="AlwaysSuccess"/></TreeNodesModel>
</root>`;

export interface MonitorOptions {
  /** Whether a client may set hooks. */
  readonly control: boolean;
  publish(frames: Frames): void;
}

/** Answers Groot2's requests about an executor's latest mission. It knows nothing of sockets. */
export class Monitor {
  readonly hooks: Hooks;
  /** A client that sees it change asks for the tree again. */
  private treeId = randomBytes(16);
  private shown: { readonly mission: Mission; readonly tree: ShownTree; hasChangedShape: boolean } | undefined;
  private recordedFrom: number | undefined;
  private recorded: Buffer[] = [];

  constructor(
    private readonly executor: Executor,
    private readonly options: MonitorOptions,
  ) {
    this.hooks = new Hooks((uid) => options.publish(hookNotice(uid)));
    executor.on('start', this.onStart).on('end', this.onEnd);
    this.showLatest();
  }

  close(): void {
    this.executor.off('start', this.onStart).off('end', this.onEnd);
    this.hooks.removeAll();
    this.shown?.mission.off('transition', this.onTransition).off('reshape', this.onReshape);
  }

  /** It never throws. */
  answer([header, ...parts]: readonly Buffer[]): Frames {
    try {
      if (header?.length !== HEADER_BYTES) throw new RequestError('wrong request header');
      const payload = this.carryOut(String.fromCharCode(header[1]), () => {
        if (parts.length !== 1) throw new RequestError('must be 2 parts message');
        return parts[0].toString();
      });
      return [replyHeader(header, this.treeId), ...(payload === undefined ? [] : [payload])];
    } catch (error) {
      return ['error', messageOf(error)];
    }
  }

  private carryOut(letter: string, text: () => string): string | Uint8Array | undefined {
    const { hooks } = this;
    const tree = this.shown?.tree;
    const control = <T>(schema: ZodType<T>): T => {
      if (!this.options.control) throw new RequestError('This only lets you watch. Start it with --groot2-control.');
      return checkData(JSON.parse(text()), schema, { file: 'request' });
    };
    switch (letter) {
      case 'T':
        return tree?.formatXml(this.executor.nodes) ?? NO_MISSION;
      case 'S':
        return tree?.formatStatuses() ?? Uint8Array.of(1, 0, 0);
      case 'B': {
        const names = text().split(';');
        return encode(JSON.parse(toJson(tree?.blackboards(names))), { sortKeys: true });
      }
      case 'I':
        for (const each of [control(z.union([hook, z.array(hook)]))].flat()) hooks.insert(each);
        return undefined;
      case 'U':
        return void hooks.unlock(control(unlocking));
      case 'R':
        return void hooks.remove(control(hookPlace));
      case 'A':
        return void hooks.removeAll();
      case 'X':
        return void hooks.disableAll();
      case 'D':
        return JSON.stringify(hooks.list());
      case 'r':
        return this.toggleRecording(text());
      case 't':
        return Buffer.concat(this.recorded.splice(0));
      default:
        throw new RequestError('Request not recognized');
    }
  }

  /** A start is answered with its date, in microseconds since the Unix epoch. */
  private toggleRecording(command: string): string | undefined {
    if (command === 'stop') this.recordedFrom = undefined;
    if (command !== 'start') return undefined;
    const { clock } = this.executor;
    this.recordedFrom = clock.now();
    this.recorded = [];
    return String(Math.round(clock.date() * 1000));
  }

  /** A mission that waits at a breakpoint stays in view, since to leave it would let it go on. */
  private readonly onStart = (): void => {
    if (!this.hooks.isWaiting) this.showLatest();
  };

  private readonly onEnd = ({ mission }: { mission: Mission }): void => {
    if (mission !== this.shown?.mission) return;
    this.note(mission.runtime.root, 'IDLE');
    this.showLatest();
  };

  private showLatest(): void {
    const mission = this.executor.missions.at(-1);
    const before = this.shown;
    if (!mission || mission === before?.mission) return;
    before?.mission.off('transition', this.onTransition).off('reshape', this.onReshape);
    const isSameTree =
      before?.mission.definition === mission.definition &&
      treeOf(before.mission) === treeOf(mission) &&
      !before.hasChangedShape;
    const tree = new ShownTree(mission.runtime.root, treeOf(mission));
    this.shown = { mission, tree, hasChangedShape: false };
    if (!isSameTree) this.renewTree();
    this.hooks.follow(mission, tree, isSameTree);
    mission.on('transition', this.onTransition).on('reshape', this.onReshape);
  }

  private readonly onTransition = ({ node, status }: TransitionEvent): void => this.note(node as TreeNode, status);

  private readonly onReshape = (): void => {
    if (!this.shown) return;
    this.shown.tree.update();
    this.shown.hasChangedShape = true;
    this.renewTree();
  };

  /** What was recorded names the nodes of the tree before. */
  private renewTree(): void {
    this.treeId = randomBytes(16);
    this.recorded = [];
  }

  private note(node: TreeNode, status: NodeStatus): void {
    const uid = this.shown?.tree.note(node, status) && this.shown.tree.uidOf(node);
    if (!uid || this.recordedFrom === undefined) return;
    this.recorded.push(transitionRecord((this.executor.clock.now() - this.recordedFrom) * 1000, uid, status));
    if (this.recorded.length > MOST_RECORDED) this.recorded.shift();
  }
}

function treeOf({ runtime, definition, name }: Mission): string {
  return runtime.settings.tree ?? definition.mainTree ?? definition.trees[0]?.id ?? name;
}
