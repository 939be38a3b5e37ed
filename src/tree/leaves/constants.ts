import { defineNode } from '../node-type.js';

const INSTANT = { kind: 'action', timing: 'instant' } as const;

export const AlwaysSuccess = defineNode('AlwaysSuccess', { description: 'Succeeds.' }, INSTANT, {
  tick: () => 'SUCCESS',
});

export const AlwaysFailure = defineNode('AlwaysFailure', { description: 'Fails.' }, INSTANT, { tick: () => 'FAILURE' });
