import { leaf } from '../define/leaf.js';

export const AlwaysSuccess = leaf('AlwaysSuccess', { description: 'Succeeds.', tick: () => 'SUCCESS' });

export const AlwaysFailure = leaf('AlwaysFailure', { description: 'Fails.', tick: () => 'FAILURE' });
