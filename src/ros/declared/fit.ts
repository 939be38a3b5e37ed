import { messageOf } from '../../text/diagnostic.js';
import type { YamlPath } from '../../text/parse-yaml.js';
import { didYouMean } from '../../text/suggest.js';
import { QOS_OF } from '../leaves/ports.js';
import { messageFrom } from '../messages/field-path.js';
import { MessageType } from '../messages/message-type.js';
import type { RosNode } from '../ros-node.js';
import { Latest } from '../topics/latest.js';
import type { DeclaredNode } from './define.js';
import { KINDS } from './schema.js';
import { inputFields, portsIn } from './templates.js';

/** Notes a problem at a place within a node's declaration. */
export type Report = (path: YamlPath, code: string, message: string) => void;

const SUFFIXES = {
  action: { sent: '_Goal', received: '_Result' },
  srv: { sent: '_Request', received: '_Response' },
  msg: { sent: '', received: '' },
};

function checkField(ros: RosNode, type: string, field: string): void {
  let owner = type;
  for (const step of field === '.' ? [] : field.replace(/\[-?\d+\]/g, '').split('.')) {
    const fields = owner.includes('/') ? ros.session.driver.layoutOf(owner)?.fields : undefined;
    const names = [...(fields?.keys() ?? [])];
    const next = fields?.get(step);
    const advice = names.length > 0 ? `Its fields are ${names.join(', ')}.` : '';
    if (!next) throw new Error(`${owner} has no field "${step}".${didYouMean(step, names, advice)}`);
    owner = next.type;
  }
}

/** Whatever has a fixed name starts looking for its peers now, so that the first mission need not wait for them. */
function connect(ros: RosNode, { kind, type, server, topic, qos = 'auto' }: DeclaredNode): void {
  const name = server ?? topic;
  if (name === undefined || portsIn(name).length > 0) return;
  if (kind === 'action') ros.action(type, name);
  else if (kind === 'service') ros.service(type, name);
  else if (kind === 'publish') ros.publisher(type, name, QOS_OF[qos]);
  else Latest.of(ros, type, name, QOS_OF[qos]);
}

/** Holds a declaration against the types that are installed, and connects it. */
export function fitToRos(ros: RosNode, node: DeclaredNode, report: Report): void {
  const { sent, received } = SUFFIXES[KINDS[node.kind].interface];
  function attempt<T>(path: YamlPath, code: string, check: () => T): T | undefined {
    try {
      return check();
    } catch (error) {
      report(path, code, messageOf(error));
      return undefined;
    }
  }
  const expectField = (path: YamlPath, suffix: string, field: string | undefined): void => {
    if (field && field !== 'none') attempt(path, 'no-such-field', () => checkField(ros, node.type + suffix, field));
  };

  const request = attempt(
    [node.kind],
    'unknown-type',
    () => new MessageType(node.type + sent, ros.session.driver.layoutOf),
  );
  if (!request) return;
  for (const [port, field] of inputFields(node)) expectField(['inputs', port], sent, field);
  for (const [port, { field = port }] of Object.entries(node.outputs)) expectField(['outputs', port], received, field);
  for (const [port, { field = port }] of Object.entries(node.feedback))
    expectField(['feedback', port], '_Feedback', field);
  for (const key of ['field', 'success_field'] as const) expectField([key], received, node[key]);
  for (const field of Object.entries(node.fields)) {
    attempt(['fields', field[0]], 'bad-message', () => request.encode(messageFrom([field])));
  }
  attempt([KINDS[node.kind].nameKey], 'bad-name', () => connect(ros, node));
}
