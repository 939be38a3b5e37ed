import { scheduling } from '../../scheduling/plugin.js';
import type { PreparePlugin } from '../assembly/plugin-maker.js';

export const prepare: PreparePlugin = (_, context) => ({ make: () => ({ plugins: [scheduling(context.scheduling)] }) });
