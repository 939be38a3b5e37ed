import { decorator } from '../define/control.js';
import type { NodeType } from '../node-type.js';
import type { Status } from '../status.js';

function changing(type: string, onSuccess: Status, onFailure: Status, description: string): NodeType {
  return decorator(type, {
    description,
    flow: 'once',
    tick({ child }) {
      const status = child.tick();
      if (status === 'SUCCESS') return onSuccess;
      return status === 'FAILURE' ? onFailure : status;
    },
  });
}

export const Inverter = changing('Inverter', 'FAILURE', 'SUCCESS', "Swaps its child's SUCCESS and FAILURE.");

export const ForceSuccess = changing(
  'ForceSuccess',
  'SUCCESS',
  'SUCCESS',
  'Succeeds when its child succeeds or fails.',
);

export const ForceFailure = changing('ForceFailure', 'FAILURE', 'FAILURE', 'Fails when its child succeeds or fails.');
