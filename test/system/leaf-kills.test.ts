import { resolve } from 'node:path';
import { killTest } from '../leaves/kills.js';

killTest(resolve('test/leaves/fixtures/leaves.py'));
