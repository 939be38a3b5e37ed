import {
  type ActionContext,
  ActionError,
  action,
  type ControlContext,
  control,
  decorator,
  type NodeInfo,
  type NodeType,
  type Ports,
  polledAction,
  type Status,
} from '../index.js';
import { BEAT_MS } from './mission-link.js';
import type { AnnouncedNode } from './protocol.js';
import type { RemoteNode } from './remote-node.js';
import type { Ticker } from './ticker.js';

type Values = Readonly<Record<string, unknown>>;
type TickerOf = (node: NodeInfo) => Ticker;

function claimsOf({ type, claims, ports }: AnnouncedNode): ((inputs: Values) => string[]) | undefined {
  const placeholder = /\{([^{}]*)\}/g;
  for (const [, name] of claims.join().matchAll(placeholder)) {
    if (!ports.some((port) => port.name === name && port.direction !== 'output'))
      throw new TypeError(`${type} claims {${name}}, but has no such input.`);
  }
  if (claims.length === 0) return undefined;
  return (inputs) => claims.map((claim) => claim.replace(placeholder, (_, name) => String(inputs[name])));
}

async function runTask(remote: RemoteNode, atStart: Values, context: ActionContext): Promise<void> {
  const { link, announced } = remote;
  const inputs = { ...atStart };
  for (const { name, follows } of announced.ports) if (follows) context.follow(name, (value) => (inputs[name] = value));
  while (true) {
    if (!remote.call) remote.sendTick(context, inputs, false);
    const status = remote.takeReply()?.status;
    if (status === 'SUCCESS') return;
    if (status === 'FAILURE') throw new ActionError('failed', `${announced.type} returned FAILURE.`);
    if (remote.call) void context.hold(remote.call.over);
    else link.keepPace(context.clock);
    try {
      await context.sleep(BEAT_MS);
    } catch (halted) {
      await remote.halt();
      throw halted;
    }
  }
}

/** For nodes that are no actions. What they throw fails the mission, and their halt is not waited for. */
function logicOf({ repeatable, kind }: AnnouncedNode, tickerOf: TickerOf) {
  return {
    tick(context: ControlContext): Status {
      const ticker = tickerOf(context.node);
      if (kind !== 'condition' && context.previous === 'RUNNING' && !ticker.hasTicked && !repeatable) {
        const message = 'It was under way when its process ended, and what it had done so far is lost with that.';
        throw new ActionError('interrupted', message);
      }
      const status = ticker.tick(context);
      return status === 'SKIPPED' ? context.skip('IDLE') : status;
    },
    halt({ node, log }: ControlContext): void {
      const halt = async () => tickerOf(node).halt();
      halt().catch((error) => log('error', `Its halt failed: ${error.message}`));
    },
  };
}

export function nodeTypeOf(announced: AnnouncedNode, ports: Ports, tickerOf: TickerOf): NodeType {
  const { type, kind, description, repeatable, pure, graceMs } = announced;
  if (kind === 'condition' || kind === 'decorator' || kind === 'control') {
    const spec = { description, ports, ...logicOf(announced, tickerOf) };
    if (kind === 'decorator') return decorator(type, spec);
    if (kind === 'control') return control(type, { ...spec, keepsStatuses: true });
    // Unlike one that `condition` makes, it can be RUNNING while its answer is late.
    return { ...control(type, { ...spec, children: 0 }), kind, timing: 'instant' };
  }
  const spec = { description, ports, repeatable, pure, graceMs, claims: claimsOf(announced) };
  if (kind === 'async')
    return action(type, { ...spec, run: (inputs, context) => runTask(tickerOf(context.node).remote, inputs, context) });
  const polled = polledAction(type, {
    ...spec,
    poll: (_, context) => tickerOf(context.node).tick(context),
    halt: ({ node }) => tickerOf(node).halt(),
    restarts: ({ node }) => tickerOf(node).remote.restarts,
  });
  return kind === 'sync' ? { ...polled, timing: 'instant' } : polled;
}
