import { rosPlugin } from '../../ros/plugin.js';
import type { PreparePlugin } from '../assembly/plugin-maker.js';

/** Without a node, the leaves can be checked and rehearsed, and fail when they are run. */
export const prepare: PreparePlugin = (_, { ros }) => ({ make: () => ({ plugins: [rosPlugin(ros)] }) });
