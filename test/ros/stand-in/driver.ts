import { goalIdBytes, goalIdText } from '../../../src/ros/messages/goal-id.js';
import { filledIn } from './types.js';

const STATUS = { executing: 2, canceling: 3, succeeded: 4, canceled: 5, aborted: 6 };
const RESEND_MS = 100;
const LATCHED = { reliability: 'reliable', durability: 'transient_local', depth: 1 };

function matches(publisher, subscription) {
  return (
    (publisher.qos.reliability === 'reliable' || subscription.qos.reliability === 'best_effort') &&
    (publisher.qos.durability === 'transient_local' || subscription.qos.durability === 'volatile')
  );
}

/** One node of the stand-in for ROS. Like rclnodejs, it never answers what was sent to nobody. */
export class StandInDriver {
  latencyMs = 0;
  silent = false;
  visible = true;
  /** What has reached it while it stalls. */
  backlog: (() => void)[] | undefined;
  readonly declared = new Set();
  readonly name: string;
  readonly layoutOf = (type) => this.network.layouts.get(type);

  constructor(
    private readonly network,
    name: string,
    private readonly namespace: string,
    private readonly parameters,
  ) {
    this.name = `${namespace}/${name}`;
  }

  get wall() {
    return this.network.clock;
  }

  resolve(name: string) {
    const full = name.startsWith('/')
      ? name
      : name.startsWith('~')
        ? this.name + name.slice(1)
        : `${this.namespace}/${name}`;
    if (!/^(\/[A-Za-z_]\w*)+$/.test(full)) throw new Error('invalid name');
    return full;
  }

  topics() {
    return [...new Set(this.find('publisher').map(({ name }) => name))];
  }

  publishersOf(topic) {
    return this.find('publisher')
      .filter(({ name }) => name === topic)
      .map((publisher) => ({
        node: publisher.driver.name.split('/').at(-1),
        type: publisher.type,
        identity: publisher.identity,
        latches: matches(publisher, { qos: LATCHED }),
      }));
  }

  parameter(name, fallback) {
    this.declared.add(name);
    return this.parameters[name] ?? fallback;
  }

  unusedParameters() {
    return new Map(Object.entries(this.parameters).filter(([name]) => !this.declared.has(name)));
  }

  log(level, message) {
    this.network.log.push(`${this.name} ${level}: ${message}`);
  }

  publisher(type, name, qos) {
    const publisher = this.add({ kind: 'publisher', type, name, qos, kept: [], identity: crypto.randomUUID() });
    let published = 0n;
    const subscriptions = () => this.find('subscription', name, type).filter((other) => matches(publisher, other));
    return {
      publish: (message) => {
        const sent = { message, origin: { publisher: publisher.identity, sentAt: ++published } };
        publisher.kept = [...publisher.kept, sent].slice(-qos.depth);
        for (const subscription of subscriptions()) this.deliver(publisher, subscription, sent);
      },
      subscribers: () => subscriptions().length,
      close: publisher.close,
    };
  }

  subscription(type, name, qos, onMessage) {
    const subscription = this.add({ kind: 'subscription', type, name, qos, onMessage });
    for (const publisher of qos.durability === 'transient_local' ? this.find('publisher', name, type) : []) {
      if (!matches(publisher, subscription)) continue;
      for (const sent of publisher.kept) this.deliver(publisher, subscription, sent);
    }
    return subscription;
  }

  readonly subscriptionWithOrigin = this.subscription;

  serviceClient(type, name) {
    return {
      isReady: () => this.find('service', name, type).length > 0,
      request: async (request) => {
        const response = await this.ask(this.find('service', name, type)[0], (server) =>
          server.answer(this.copy(`${type}_Request`, request)),
        );
        return this.copy(`${type}_Response`, response);
      },
      close() {},
    };
  }

  serviceServer(type, name, answer) {
    return this.add({ kind: 'service', type, name, answer });
  }

  actionClient(type, name, onFeedback) {
    const servers = () => this.find('action', name, type);
    const latest = () => servers().at(-1);
    return {
      isReady: () => servers().length > 0,
      send: async (id, goal) => {
        const feedback = (from, message) =>
          this.network.send(from, this, () => onFeedback(id, this.copy(`${type}_Feedback`, message)));
        return this.ask(latest(), (server) => server.take(id, this.copy(`${type}_Goal`, goal), feedback));
      },
      result: (id) => this.ask(latest(), (server) => server.goals.get(id)?.outcome),
      cancel: (id) =>
        this.ask(latest(), (server) => (server.cancel(id) || server.goals.has(id) ? 'ending' : 'unknown')),
      close() {},
    };
  }

  actionServer(type, name, service) {
    const goals = new Map();
    const statusTopic = this.publisher('action_msgs/msg/GoalStatusArray', `${name}/_action/status`, LATCHED);
    const feedbackTopic = this.publisher(`${type}_FeedbackMessage`, `${name}/_action/feedback`, LATCHED);
    const info = (id) => ({ goal_id: { uuid: goalIdBytes(id) } });
    const setStatus = (goal, status) => {
      goal.status = status;
      const running = [...goals].filter(([, other]) => other === goal || other.status < STATUS.succeeded);
      statusTopic.publish({ status_list: running.map(([id, { status }]) => ({ goal_info: info(id), status })) });
    };
    const take = (id, message, feedback) => {
      if (goals.has(id) || !service.accepts(message)) return false;
      const goal = { controller: new AbortController(), status: 0, outcome: undefined };
      goals.set(id, goal);
      setStatus(goal, STATUS.executing);
      const incoming = { id, goal: message, signal: goal.controller.signal, feedback: (now) => feedback(this, now) };
      goal.outcome = service.execute(incoming).then(({ status, result }) => {
        setStatus(goal, STATUS[status]);
        return { status, result: this.copy(`${type}_Result`, result) };
      });
      return true;
    };
    const cancel = (id) => {
      this.network.cancels.push(id);
      const goal = goals.get(id);
      if (goal?.status !== STATUS.executing) return false;
      setStatus(goal, STATUS.canceling);
      goal.controller.abort();
      return true;
    };
    const cancelService = this.serviceServer(
      'action_msgs/srv/CancelGoal',
      `${name}/_action/cancel_goal`,
      async (request) => {
        const { uuid } = request.goal_info.goal_id;
        const ids = uuid.some(Boolean) ? [goalIdText(uuid)] : [...goals.keys()];
        return { goals_canceling: ids.filter(cancel).map(info) };
      },
    );
    const server = this.add({ kind: 'action', type, name, goals, take, cancel });
    return {
      close() {
        for (const part of [server, cancelService, statusTopic, feedbackTopic]) part.close();
      },
    };
  }

  async close() {
    this.silent = true;
    this.visible = false;
  }

  private add(endpoint) {
    const { endpoints } = this.network;
    Object.assign(endpoint, { driver: this, close: () => void endpoints.delete(endpoint) });
    endpoints.add(endpoint);
    return endpoint;
  }

  private find(kind, name?, type?) {
    return [...this.network.endpoints].filter(
      (other) => other.kind === kind && other.driver.visible && (!name || (other.name === name && other.type === type)),
    );
  }

  private copy(type, message) {
    return filledIn(this.network.layouts, type, message);
  }

  private deliver(publisher, subscription, { message, origin }) {
    const { network } = this;
    const copy = this.copy(publisher.type, message);
    const send = () =>
      network.send(publisher.driver, subscription.driver, () => {
        if (network.endpoints.has(subscription)) subscription.onMessage(copy, origin);
      });
    if (subscription.qos.reliability === 'best_effort') {
      if (!network.isLossy) send();
    } else if (network.isLossy || subscription.resending) {
      subscription.resending = (subscription.resending ?? 0) + 1;
      network.clock.setTimer(RESEND_MS, () => {
        subscription.resending--;
        send();
      });
    } else send();
  }

  /** There and back again. It stays pending if either way is cut. */
  private ask(server, question) {
    const { network } = this;
    return new Promise((resolve) => {
      if (!server) return;
      network.send(this, server.driver, async () => {
        const answer = await question(server);
        network.send(server.driver, this, () => resolve(answer));
      });
    });
  }
}
