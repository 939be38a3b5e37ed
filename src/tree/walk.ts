/** Visits a node and all below it, depth first. */
export function walk<Node extends { readonly children: readonly Node[] }>(
  node: Node,
  visit: (node: Node) => void,
): void {
  visit(node);
  for (const child of node.children) walk(child, visit);
}
