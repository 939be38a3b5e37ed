export { type ConnectOptions, connectRos } from './connect.js';
export type { Closable, GoalOutcome, Qos } from './driver.js';
export type { ActionClient, GoalOptions } from './link/action-client.js';
export type { CallOptions } from './link/client.js';
export type { Publisher } from './link/publisher.js';
export type { ServiceClient } from './link/service-client.js';
export type { Message } from './messages/layout.js';
export type { RosLimits, RosNode } from './ros-node.js';
