import { type Executor, type Mission, type MissionResult, type NodeInfo, type Plugin, VirtualClock } from '../index.js';
import { MissionLink, nodesFrom } from './mission-link.js';
import { nodeTypeOf } from './node-types.js';
import { portsOf } from './ports.js';
import type { ProcessIds, Program } from './program.js';
import type { AnnouncedNode } from './protocol.js';
import { RemoteNode } from './remote-node.js';
import { GUARD_MS, Ticker } from './ticker.js';

const rootOf = (node: NodeInfo): NodeInfo => (node.parent ? rootOf(node.parent) : node);

/** The plugin that has a program's nodes. Several executors may have it at once. */
export function pluginOf(program: Program, tickWaitMs: number): Plugin & { readonly usesWorld: readonly string[] } {
  const { nodes: announced, enums } = program.announcement;
  const links = new WeakMap<NodeInfo, MissionLink>();
  const tickers = new WeakMap<NodeInfo, Ticker>();
  const unsubscribers: (() => void)[] = [];
  let users = 0;

  function linkOf(root: NodeInfo): MissionLink {
    const link = links.get(root) ?? new MissionLink(program, root);
    links.set(root, link);
    return link;
  }

  function tickerOf(node: NodeInfo, type: AnnouncedNode): Ticker {
    let ticker = tickers.get(node);
    if (!ticker) {
      ticker = new Ticker(new RemoteNode(linkOf(rootOf(node)), type, node, tickWaitMs));
      tickers.set(node, ticker);
    }
    return ticker;
  }

  const nodes = announced.map((type) => nodeTypeOf(type, portsOf(program, type), (node) => tickerOf(node, type)));

  /** Constructors subscribe and connect, so they run at the start. A rehearsal makes only the nodes that it ticks. */
  function prepare(executor: Executor, { root }: Mission): void {
    const inUse = new Set(executor.nodes.map(({ ports }) => ports));
    const own = new Map(announced.filter((_, index) => inUse.has(nodes[index].ports)).map((type) => [type.type, type]));
    for (const node of nodesFrom(root)) {
      const type = own.get(node.type);
      if (type && executor.clock instanceof VirtualClock) linkOf(root);
      else if (type) tickerOf(node, type);
    }
  }

  function finish({ mission, result }: { mission: Mission; result: MissionResult }): void {
    links.get(mission.root)?.end(result.status === 'FAILED' ? GUARD_MS : Infinity);
  }

  return {
    name: `leaves:${program.command.label}`,
    nodes,
    enums,
    usesWorld: announced.map(({ type }) => type),
    setup(executor) {
      const start = (mission: Mission): void => prepare(executor, mission);
      executor.on('start', start).on('end', finish);
      unsubscribers.push(() => executor.off('start', start).off('end', finish));
      if (users++ === 0) program.open((level, message) => executor.log(level, message));
    },
    save: () => program.processIds,
    restore: (saved) => program.awaitOrphan(saved as ProcessIds),
    async teardown() {
      if (--users > 0) return;
      for (const unsubscribe of unsubscribers.splice(0)) unsubscribe();
      await program.close();
    },
  };
}
