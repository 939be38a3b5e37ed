import type { Pose, Quaternion, Vector3 } from '../../geometry/pose.js';
import { IDENTITY_ROTATION, normalizeQuaternion } from '../../geometry/quaternion.js';
import { composePoses, invertPose } from '../../geometry/transform.js';
import { ZERO_VECTOR } from '../../geometry/vector.js';
import { inNamespace } from '../link/namespace.js';
import { type RosTime, toMilliseconds } from '../messages/time.js';
import type { RosNode } from '../ros-node.js';

const TF_MESSAGE = 'tf2_msgs/msg/TFMessage';

/** How far back a transform is kept, as in tf2. */
const HISTORY_MS = 10_000;

interface TfMessage {
  readonly transforms: readonly {
    readonly header: { readonly frame_id: string; readonly stamp: RosTime };
    readonly child_frame_id: string;
    readonly transform: { readonly translation: Vector3; readonly rotation: Quaternion };
  }[];
}

/** A pose, and when the oldest transform that went into it was heard. One that is static never gets old. */
interface Sighting {
  readonly pose: Pose;
  readonly heardAt: number;
}

interface Sample extends Sighting {
  readonly stampedAt: number;
}

/** Where a frame has lately been in its parent, oldest first. */
interface Link {
  readonly parent: string;
  readonly samples: Sample[];
}

const HERE: Sighting = { pose: { position: ZERO_VECTOR, orientation: IDENTITY_ROTATION }, heardAt: Infinity };

/** ROS 1 wrote frames with a leading slash. */
function plain(frame: string): string {
  return frame.startsWith('/') ? frame.slice(1) : frame;
}

function between({ position: p, orientation: q }: Pose, { position: r, orientation: s }: Pose, share: number): Pose {
  const mix = (a: number, b: number): number => a + share * (b - a);
  // A quaternion and its negative are the same rotation, and the nearer of the two is the short way round.
  const sign = q.x * s.x + q.y * s.y + q.z * s.z + q.w * s.w < 0 ? -1 : 1;
  return {
    position: { x: mix(p.x, r.x), y: mix(p.y, r.y), z: mix(p.z, r.z) },
    orientation: normalizeQuaternion({
      x: mix(q.x, sign * s.x),
      y: mix(q.y, sign * s.y),
      z: mix(q.z, sign * s.z),
      w: mix(q.w, sign * s.w),
    }),
  };
}

/** A stamp after the last sample gets that one. One before the first is not known. */
function sightingAt({ samples }: Link, stampedAt = Infinity): Sighting | undefined {
  const last = samples[samples.length - 1];
  if (stampedAt >= last.stampedAt || last.heardAt === Infinity) return last;
  const index = samples.findLastIndex((sample) => sample.stampedAt <= stampedAt);
  if (index < 0) return undefined;
  const [before, after] = [samples[index], samples[index + 1]];
  const share = (stampedAt - before.stampedAt) / (after.stampedAt - before.stampedAt);
  return { pose: between(before.pose, after.pose, share), heardAt: Infinity };
}

/** The recent transforms of each frame on one pair of TF topics. */
class FrameTree {
  readonly links = new Map<string, Link>();

  constructor(ros: RosNode, topic: string) {
    const [moving, fixed] = [{ reliability: 'best_effort' }, { durability: 'transient_local' }] as const;
    ros.subscribe<TfMessage>(TF_MESSAGE, topic, (tf) => this.hear(tf, ros.clock.now()), { ...moving, depth: 100 });
    ros.subscribe<TfMessage>(TF_MESSAGE, `${topic}_static`, (tf) => this.hear(tf, Infinity), { ...fixed, depth: 100 });
  }

  /** Where the frame is in itself and in each frame above it, nearest first, as far as that is known. */
  ancestry(frame: string, stampedAt?: number): Map<string, Sighting> {
    const seen = new Map([[frame, HERE]]);
    let below = HERE;
    for (let link = this.links.get(frame); link && !seen.has(link.parent); link = this.links.get(link.parent)) {
      const step = sightingAt(link, stampedAt);
      if (!step) break;
      below = { pose: composePoses(step.pose, below.pose), heardAt: Math.min(step.heardAt, below.heardAt) };
      seen.set(link.parent, below);
    }
    return seen;
  }

  private hear({ transforms }: TfMessage, heardAt: number): void {
    for (const { header, child_frame_id, transform } of transforms) {
      const [child, parent, stampedAt] = [plain(child_frame_id), plain(header.frame_id), toMilliseconds(header.stamp)];
      const sample = { pose: { position: transform.translation, orientation: transform.rotation }, heardAt, stampedAt };
      const link = this.links.get(child);
      // A stamp that has not moved on is that of a clock which was reset, or of a publisher that sets none.
      if (
        link?.parent !== parent ||
        heardAt === Infinity ||
        stampedAt <= link.samples[link.samples.length - 1].stampedAt
      ) {
        this.links.set(child, { parent, samples: [sample] });
        continue;
      }
      link.samples.push(sample);
      while (link.samples[1].stampedAt < stampedAt - HISTORY_MS) link.samples.shift();
    }
  }
}

/** TF as a robot in a namespace sees it: on its own `tf` and `tf_static` if anything was heard there, else on `/tf`. */
export class Transforms {
  private readonly trees: readonly FrameTree[];

  constructor(
    private readonly ros: RosNode,
    namespace = '',
  ) {
    const topics = [inNamespace(namespace, 'tf'), '/tf'].map((topic) => ros.resolve(topic));
    this.trees = topics.map((topic) => ros.once(`tf ${topic}`, () => new FrameTree(ros, topic)));
  }

  get frames(): string[] {
    return [...new Set([...this.tree.links].flatMap(([child, { parent }]) => [parent, child]))];
  }

  hasParent(frame: string): boolean {
    return this.tree.links.has(plain(frame));
  }

  /** Where `source` was in `target` at that stamp, or is by the latest transforms. Undefined if nothing links them. */
  lookUp(
    target: string,
    source: string,
    stampedAt?: number,
  ): { readonly pose: Pose; readonly ageMs: number } | undefined {
    const aboveTarget = this.tree.ancestry(plain(target), stampedAt);
    for (const [frame, ofSource] of this.tree.ancestry(plain(source), stampedAt)) {
      const ofTarget = aboveTarget.get(frame);
      if (!ofTarget) continue;
      const pose = { ...composePoses(invertPose(ofTarget.pose), ofSource.pose), frame: plain(target) };
      return { pose, ageMs: Math.max(this.ros.clock.now() - Math.min(ofSource.heardAt, ofTarget.heardAt), 0) };
    }
    return undefined;
  }

  private get tree(): FrameTree {
    const [own, global] = this.trees;
    return own.links.size > 0 ? own : global;
  }
}
