import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../text/diagnostic.js';
import type { RclContext, RclHandle, RclNode, Rclnodejs, RclParameter } from './api.js';

/** The headings of a parameter file that mean this node, the least specific first. */
function headingsFor(fullName: string): string[] {
  const cut = fullName.lastIndexOf('/');
  const [namespace, name] = [fullName.slice(0, cut), fullName.slice(cut + 1)];
  const anyNamespace = namespace.replace(/\/[^/]+/g, '/*');
  const headings = [`${namespace}/**`, `${namespace}/*`, `/**/${name}`, `${anyNamespace}/${name}`, name, fullName];
  return headings.flatMap((heading) => [heading.replace(/^\//, ''), heading]);
}

/** How long the thread that waits for messages sleeps when none comes. */
const IDLE_WAIT_MS = 1000;

/** For how many messages of one topic a result waits at most: the depth of the deepest of our own subscriptions. */
const LONGEST_BACKLOG = 100;

/** A node of rclnodejs, with its faults mended. */
export function ownNode(rcl: Rclnodejs, name: string, namespace: string, context: RclContext): RclNode {
  let alarm: { trigger(): void } | undefined;
  let turnsWaited = 0;

  /**
   * After the thread was busy, a goal's result would overtake the feedback and the topics that have piled up, and the
   * next node would act on the world as it was before the goal's end. So results are left until those have been taken.
   */
  function holdResults(ready: readonly RclHandle[]): void {
    const clients = ready.flatMap(({ properties }) => properties ?? []);
    const isBehind =
      clients.some(({ isResultResponseReady }) => isResultResponseReady) &&
      (clients.some(({ isFeedbackReady }) => isFeedbackReady) ||
        node._subscriptions?.some(({ handle }) => ready.includes(handle)));
    turnsWaited = isBehind && turnsWaited < LONGEST_BACKLOG ? turnsWaited + 1 : 0;
    if (turnsWaited > 0) for (const client of clients) client.isResultResponseReady = false;
  }

  class OwnNode extends rcl.Node {
    /**
     * rclnodejs wakes its thread every 10 ms, since a new subscription or a stop blocks until that thread has woken.
     * Here those two wake it, and so it can sleep.
     */
    override spin(): void {
      alarm = this.createGuardCondition(() => {});
      super.spin(IDLE_WAIT_MS);
    }

    override syncHandles(): void {
      alarm?.trigger();
      super.syncHandles();
    }

    override stop(): void {
      alarm?.trigger();
      alarm = undefined;
      super.stop();
    }

    /** rclnodejs's own services throw at some requests, such as a parameter with no name, and the process would abort. */
    override execute(handles: readonly RclHandle[]): void {
      try {
        holdResults(handles);
        super.execute(handles);
      } catch (error) {
        this.getLogger().error(messageOf(error));
      }
    }

    /** rclnodejs takes only the parameters under `/**` and under the bare name. Launch files use the full name. */
    override _getNativeParameterOverrides(): Map<string, RclParameter> {
      const under = (heading: string) => super._getNativeParameterOverrides.call({ context, name: () => heading });
      const general = under('/**');
      const overrides = new Map(general);
      for (const [key, parameter] of headingsFor(this.getFullyQualifiedName()).flatMap((heading) => [
        ...under(heading),
      ])) {
        if (!isDeepStrictEqual(parameter, general.get(key))) overrides.set(key, parameter);
      }
      return overrides;
    }
  }
  // Humble gives every node its /rosout publisher unasked, and warns when rclnodejs asks for it too.
  const node: RclNode = new OwnNode(name, namespace, context, { enableRosout: process.env.ROS_DISTRO !== 'humble' });
  // `RosNode` follows /clock itself. rclnodejs would unpack each of its messages a second time.
  if (node._timeSource) node._timeSource.isRosTimeActive = false;
  return node;
}
