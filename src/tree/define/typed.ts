import type { DecoratorContext } from '../context.js';
import type { TreeNode } from '../node.js';
import type { Ports } from '../ports/port.js';

/** A node's own type of ports when it has none. */
export type NoPorts = Record<never, never>;

/** A node as the code of its type sees it. The builder gave it the ports and the state that the type declares. */
export type Typed<P extends Ports, State> = TreeNode & DecoratorContext<P, State>;
