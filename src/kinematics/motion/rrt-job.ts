import { serveJob } from '../../platform/worker.js';
import { Chain, type ChainEnds } from '../chain.js';
import type { Robot } from '../model/robot.js';
import type { MotionRequest } from './planner.js';
import { searchRrtConnect } from './rrt-connect.js';

/** A request as plain data. */
export type RrtJob = Omit<MotionRequest, 'chain'> & { readonly robot: Robot; readonly ends: ChainEnds };

serveJob(({ robot, ends, ...request }: RrtJob) => searchRrtConnect({ ...request, chain: new Chain(robot, ends) }));
