import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../text/diagnostic.js';
import type { RclContext, RclNode, Rclnodejs, RclParameter } from './api.js';

/** The headings of a parameter file that mean this node, the least specific first. */
function headingsFor(fullName: string): string[] {
  const cut = fullName.lastIndexOf('/');
  const [namespace, name] = [fullName.slice(0, cut), fullName.slice(cut + 1)];
  const anyNamespace = namespace.replace(/\/[^/]+/g, '/*');
  const headings = [`${namespace}/**`, `${namespace}/*`, `/**/${name}`, `${anyNamespace}/${name}`, name, fullName];
  return headings.flatMap((heading) => [heading.replace(/^\//, ''), heading]);
}

/** A node of rclnodejs, with two of its faults mended. */
export function ownNode(rcl: Rclnodejs, name: string, namespace: string, context: RclContext): RclNode {
  class OwnNode extends rcl.Node {
    /** rclnodejs's own services throw at some requests, such as a parameter with no name, and the process would abort. */
    override execute(handles: unknown): void {
      try {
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
  return new OwnNode(name, namespace, context, { enableRosout: process.env.ROS_DISTRO !== 'humble' });
}
