import type { ActionContext } from '../../tree/context.js';
import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import type { Inputs, Outputs, Ports } from '../../tree/ports/port.js';
import type { Nav2Fields, Nav2Request } from '../mobile-base.js';
import { type CallContext, callFor, withErrorPorts } from './call-base.js';
import { ableTo, type Fleet, type FleetRobot } from './fleet.js';
import { ACTION_PORTS, ERROR_PORTS, SERVICE_PORTS } from './ports.js';

/** A node that only sends one request to one of Nav2's servers. */
export interface ServerNode<P extends Ports> {
  readonly description: string;
  readonly calls: Nav2Request;
  /** Its own ports. It gets those for the robot, the server and the error. */
  readonly ports: P;
  /** For an action, the code of a failure that brings none. A service has no codes. */
  readonly unknownCode?: number;
  /** Whether it holds the robot. */
  readonly moves?: boolean;
  /** The inputs whose change makes it send its request anew. */
  readonly watches?: readonly (keyof Inputs<P> & string)[];
  /** By default the inputs, under their own names. Undefined means that there is nothing to ask. */
  request?(inputs: Inputs<P>, context: CallContext, robot: FleetRobot): Nav2Fields | undefined;
  /** The outputs to write at each feedback. */
  feedback?(feedback: Nav2Fields): Nav2Fields;
  /** The outputs to write after a success. It may throw, to fail all the same. */
  result?(result: Nav2Fields, inputs: Inputs<P>): Nav2Fields;
  /** The outputs to write after a failure or a halt. */
  readonly cleared?: Partial<Outputs<P>>;
  /** Whether the node succeeds in spite of this failure. */
  forgives?(error: unknown, inputs: Inputs<P>): boolean;
}

/** The ports that are not a node's own. */
type Shared = Fleet['port'] & Pick<typeof ACTION_PORTS, 'server_timeout'> & typeof ERROR_PORTS;

async function send<P extends Ports>(
  spec: ServerNode<P>,
  robot: FleetRobot,
  first: Inputs<P>,
  context: ActionContext<Shared>,
) {
  const own = Object.keys(spec.ports).filter((name) => spec.ports[name].direction === 'input');
  const base = ableTo('request', robot);
  const onFeedback = (feedback: Nav2Fields): void => void Object.assign(context.outputs, spec.feedback?.(feedback));
  let inputs = first;
  let outdated = new AbortController();
  for (const port of spec.watches ?? []) {
    context.follow(port as never, (value) => {
      if (JSON.stringify(value) === JSON.stringify(inputs[port])) return;
      inputs = { ...inputs, [port]: value };
      outdated.abort();
    });
  }
  for (let id: string | undefined = context.id; ; id = undefined) {
    const asked = Object.entries(inputs).filter(([name]) => own.includes(name));
    const request = spec.request ? spec.request(inputs, context, robot) : Object.fromEntries(asked);
    const signal = spec.watches ? AbortSignal.any([context.signal, outdated.signal]) : context.signal;
    const call = { ...callFor(robot, inputs as Inputs<Shared>, context), id, signal, onFeedback };
    try {
      const result = request ? await base.request(spec.calls, request, call) : {};
      return spec.result?.(result, inputs);
    } catch (error) {
      if (context.signal.aborted || !outdated.signal.aborted) throw error;
      outdated = new AbortController();
    }
  }
}

export function serverNode<P extends Ports>(type: string, fleet: Fleet, spec: ServerNode<P>): NodeType {
  const { description, unknownCode, moves } = spec;
  const shared = unknownCode === undefined ? SERVICE_PORTS : { ...ACTION_PORTS, ...ERROR_PORTS };
  return action(type, {
    description,
    ports: { ...spec.ports, ...fleet.port, ...shared } as Shared,
    repeatable: true,
    claims: moves ? ({ robot }) => robot : undefined,
    async run(inputs, context) {
      const own = inputs as Inputs<P>;
      const work = send(spec, fleet.get(inputs.robot), own, context);
      try {
        const outputs = await (unknownCode === undefined ? work : withErrorPorts(context, unknownCode, work));
        Object.assign(context.outputs, outputs);
      } catch (error) {
        Object.assign(context.outputs, spec.cleared);
        if (!spec.forgives?.(error, own)) throw error;
      }
    },
  });
}
