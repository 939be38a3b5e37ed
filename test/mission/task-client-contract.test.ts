import { VirtualClock } from 'missiontree';
import { contractExecutor, describeTaskClient } from './task-client-contract.js';

describeTaskClient('in process', (whenBusy) => contractExecutor({ whenBusy, clock: new VirtualClock() }));
