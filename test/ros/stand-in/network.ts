import { VirtualClock } from 'missiontree';
import { onTestFinished, TestRunner } from 'vitest';
import { RosNode } from '../../../src/ros/ros-node.js';
import { StandInDriver } from './driver.js';
import { COMMON_TYPES, parseTypes } from './types.js';

/** How long DDS takes to notice that a process was killed. */
export const LEASE_MS = 10_000;

/**
 * A STAND-IN for ROS 2, in one process and in virtual time, for `npm test`. Its nodes are real `RosNode`s on a driver
 * that passes messages in memory, each in 1 ms. test/ros/real/ runs the same code on ROS itself.
 */
export class StandInRos {
  readonly clock = new VirtualClock();
  /** What its nodes have logged. */
  readonly log: string[] = [];
  /** The id of each goal for which a server got a cancel request. */
  readonly cancels: string[] = [];
  readonly endpoints = new Set();
  readonly layouts;
  /** While it is set, a topic's messages are lost, and sent again later if the subscription is reliable. */
  isLossy = false;

  /** `types` adds interfaces to those of ./types.ts, in the same notation. */
  constructor(types: Record<string, string> = {}) {
    this.layouts = parseTypes({ ...COMMON_TYPES, ...types });
    // A node that is left open would keep virtual time, and a core, running through all later tests.
    if (TestRunner.getCurrentTest()) onTestFinished(() => void this.clock.hold(new Promise(() => {})));
  }

  node(name = 'missiontree', { namespace = '', parameters = {}, ...limits } = {}) {
    return new RosNode(new StandInDriver(this, name, namespace, parameters), limits);
  }

  /** Like SIGKILL, or a broken link: it falls silent at once, and others notice when its lease has run out. */
  cut(node: RosNode) {
    const driver = node.session.driver as StandInDriver;
    driver.silent = true;
    this.clock.setTimer(LEASE_MS, () => {
      driver.visible = !driver.silent;
    });
  }

  restore(node: RosNode) {
    Object.assign(node.session.driver, { silent: false, visible: true });
  }

  /**
   * Like SIGSTOP, and SIGCONT that much later. The node then works off what had reached it within its lease. If the
   * lease ran out, its answers to that are lost.
   */
  stall(node: RosNode, ms: number) {
    const driver = node.session.driver as StandInDriver;
    const backlog = [];
    driver.backlog = backlog;
    if (ms > LEASE_MS) this.clock.setTimer(LEASE_MS, () => Object.assign(driver, { visible: false }));
    this.clock.setTimer(ms, () => {
      Object.assign(driver, { backlog: undefined, silent: !driver.visible });
      for (const arrive of backlog) arrive();
      this.clock.setTimer(1, () => this.restore(node));
    });
  }

  /** What is sent to the node takes this much longer. */
  delay(node: RosNode, latencyMs: number) {
    Object.assign(node.session.driver, { latencyMs });
  }

  send(from: StandInDriver, to: StandInDriver, arrive: () => void) {
    const deliver = () => (to.backlog ? to.visible && to.backlog.push(arrive) : to.silent || arrive());
    if (!from.silent && !from.backlog) this.clock.setTimer(1 + to.latencyMs, deliver);
  }
}
