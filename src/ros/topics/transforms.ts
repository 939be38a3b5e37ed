import type { Pose, Quaternion, Vector3 } from '../../geometry/pose.js';
import { IDENTITY_ROTATION } from '../../geometry/quaternion.js';
import { composePoses, invertPose } from '../../geometry/transform.js';
import { ZERO_VECTOR } from '../../geometry/vector.js';
import { inNamespace } from '../link/namespace.js';
import type { RosNode } from '../ros-node.js';

const TF_MESSAGE = 'tf2_msgs/msg/TFMessage';

interface TfMessage {
  readonly transforms: readonly {
    readonly header: { readonly frame_id: string };
    readonly child_frame_id: string;
    readonly transform: { readonly translation: Vector3; readonly rotation: Quaternion };
  }[];
}

/** A pose, and when the oldest transform that went into it was heard. One that is static never gets old. */
interface Sighting {
  readonly pose: Pose;
  readonly heardAt: number;
}

const HERE: Sighting = { pose: { position: ZERO_VECTOR, orientation: IDENTITY_ROTATION }, heardAt: Infinity };

/** ROS 1 wrote frames with a leading slash. */
function plain(frame: string): string {
  return frame.replace(/^\//, '');
}

/** The latest transform of each frame on one pair of TF topics. */
class FrameTree {
  readonly links = new Map<string, Sighting & { readonly parent: string }>();

  constructor(ros: RosNode, topic: string) {
    const hear = ({ transforms }: TfMessage, heardAt: number): void => {
      for (const { header, child_frame_id, transform } of transforms) {
        const pose = { position: transform.translation, orientation: transform.rotation };
        this.links.set(plain(child_frame_id), { parent: plain(header.frame_id), pose, heardAt });
      }
    };
    const [moving, fixed] = [{ reliability: 'best_effort' }, { durability: 'transient_local' }] as const;
    ros.subscribe<TfMessage>(TF_MESSAGE, topic, (tf) => hear(tf, ros.clock.now()), { ...moving, depth: 100 });
    ros.subscribe<TfMessage>(TF_MESSAGE, `${topic}_static`, (tf) => hear(tf, Infinity), { ...fixed, depth: 100 });
  }

  /** Where the frame is in itself and in each frame above it, nearest first. */
  ancestry(frame: string): Map<string, Sighting> {
    const seen = new Map([[frame, HERE]]);
    let below = HERE;
    for (let link = this.links.get(frame); link && !seen.has(link.parent); link = this.links.get(link.parent)) {
      below = { pose: composePoses(link.pose, below.pose), heardAt: Math.min(link.heardAt, below.heardAt) };
      seen.set(link.parent, below);
    }
    return seen;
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

  /** Where `source` is in `target`, by the latest transforms. Undefined if nothing links them. */
  lookUp(target: string, source: string): { readonly pose: Pose; readonly ageMs: number } | undefined {
    const aboveTarget = this.tree.ancestry(plain(target));
    for (const [frame, ofSource] of this.tree.ancestry(plain(source))) {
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
