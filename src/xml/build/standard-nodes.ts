// The build fills in this declaration from the definitions of the nodes: see host/write-node-types.ts.

/** The ports of the built-in nodes and of those of the standard plugins, by their types' names. */
export interface StandardNodes {
  SubTree: { readonly ID: string; readonly [key: string]: unknown };
}
