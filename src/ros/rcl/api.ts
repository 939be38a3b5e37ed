/** The part of rclnodejs 2.2 that is used. Its own declarations exist only where ROS does, so it is described here. */
import type { RosMessage } from '../messages/layout.js';

export interface RclField {
  readonly name: string;
  readonly type: {
    readonly type: string;
    readonly pkgName: string | null;
    readonly isArray: boolean;
    readonly arraySize: number | null;
    readonly isUpperBound: boolean;
    readonly stringUpperBound: number | null;
  };
}

/** The layout of a C struct. */
export interface RclStructType {
  readonly size: number;
  readonly fields?: Readonly<Record<string, { readonly offset: number; readonly type: RclStructType } | undefined>>;
}

export interface RclStruct {
  /** Its own bytes. */
  ref(): Buffer;
}

export interface RclMessage {
  serialize(): Buffer;
  deserialize(struct: RclStruct): void;
  toPlainObject(typedArrays: boolean): RosMessage;
}

export interface RclMessageClass {
  new (fields?: RosMessage): RclMessage;
  readonly refObjectType?: RclStructType;
  /** Frees what ROS has allocated for a message. */
  freeStruct(struct: RclStruct): void;
  destroyRawROS(message: { readonly refObject: RclStruct }): void;
  readonly ROSMessageDef: { fields: RclField[]; constants: { name: string; value: unknown }[] };
}

export interface RclStatusListClass {
  new (): { deserialize(raw: unknown): void };
  destroyRawROS(message: { refObject: { status_list: { size: number } } }): void;
}

export interface RclServiceClass {
  new (): object;
  readonly Request: RclMessageClass;
  readonly Response: RclMessageClass;
}

export interface RclActionClass {
  new (): object;
  readonly Goal: RclMessageClass;
  readonly Result: RclMessageClass;
  readonly impl: {
    readonly SendGoalService: RclServiceClass;
    readonly GetResultService: RclServiceClass;
    readonly GoalStatusArray: RclStatusListClass;
  };
}

export interface RclGoalId {
  readonly uuid: Uint8Array;
}

export interface RclClientGoal {
  readonly status: number;
  isAccepted(): boolean;
  getResult(): Promise<RosMessage>;
  cancelGoal(): Promise<{ return_code: number }>;
}

export interface RclActionClient {
  readonly _goalHandles?: Map<string, unknown>;
  processFeedbackMessage(message: { goal_id: RclGoalId; feedback: RclMessage }): void;
  isActionServerAvailable(): boolean;
  sendGoal(goal: RosMessage, onFeedback: undefined, id: RclGoalId): Promise<RclClientGoal>;
  destroy(): void;
}

export interface RclServerGoal {
  readonly goalId: RclGoalId;
  readonly request: RclMessage;
  readonly isActive: boolean;
  readonly isCancelRequested: boolean;
  _updateState(event: number): void;
  execute(): void;
  publishFeedback(feedback: RosMessage): void;
  succeed(): void;
  abort(): void;
  canceled(): void;
}

export interface RclParameter {
  readonly name: string;
  readonly type: number;
  readonly value: unknown;
}

export interface RclMessageInfo {
  readonly publisherGid: Buffer;
  readonly sourceTimestamp: bigint;
}

export interface RclClient {
  isServiceServerAvailable(): boolean;
  sendRequestAsync(request: RosMessage, options: { signal: AbortSignal }): Promise<RosMessage>;
}

/** Of a part of a node. That of an action's client tells what is waiting to be taken. */
export interface RclHandle {
  readonly properties?: { isResultResponseReady?: boolean; readonly isFeedbackReady?: boolean };
}

export interface RclNode {
  readonly spinning: boolean;
  readonly _subscriptions?: readonly { readonly handle: RclHandle }[];
  /** Takes one message for each. */
  execute(handles: readonly RclHandle[]): void;
  _getNativeParameterOverrides(): Map<string, RclParameter>;
  readonly _timeSource?: { isRosTimeActive: boolean };
  spin(timeoutMs?: number): void;
  stop(): void;
  syncHandles(): void;
  createGuardCondition(callback: () => void): { trigger(): void };
  getFullyQualifiedName(): string;
  getLogger(): Record<'debug' | 'info' | 'warn' | 'error', (message: string) => void>;
  resolveTopicName(name: string): string;
  resolveServiceName(name: string): string;
  getTopicNamesAndTypes(): { name: string }[];
  getPublishersInfoByTopic(topic: string): {
    node_name: string;
    topic_type: string;
    endpoint_gid: number[];
    qos_profile: { reliability: number; durability: number };
  }[];
  hasParameter(name: string): boolean;
  getParameter(name: string): RclParameter;
  getParameterOverrides(): RclParameter[];
  declareParameter(parameter: RclParameter, descriptor: object): void;
  createPublisher(
    type: string,
    topic: string,
    options: object,
  ): { publish(m: RosMessage): void; subscriptionCount: number };
  /** The callback gets the `info` if it declares that parameter, and the subscription is not raw. */
  createSubscription<M>(
    type: string,
    topic: string,
    options: object,
    callback: (message: M, info: RclMessageInfo) => void,
  ): object;
  createClient(type: RclServiceClass, name: string): RclClient;
  createService(type: string, name: string, callback: (request: RosMessage) => Promise<RosMessage>): object;
  destroyPublisher(publisher: object): void;
  destroySubscription(subscription: object): void;
  destroyClient(client: object): void;
  destroyService(service: object): void;
}

export interface RclContext {
  shutdown(): void;
}

export interface Rclnodejs {
  init(context: RclContext, argv: string[]): Promise<void>;
  removeSignalHandlers(): void;
  require(type: string): unknown;
  readonly Context: new (domainId?: bigint) => RclContext;
  readonly Node: new (name: string, namespace: string, context: RclContext, options: object) => RclNode;
  readonly QoS: new (history: number, depth: number, reliability: number, durability: number) => object;
  readonly Parameter: new (name: string, type: number, value: unknown) => RclParameter;
  readonly ParameterDescriptor: new (name: string, type: number, description: string, readOnly: boolean) => object;
  readonly ActionClient: new (node: RclNode, type: RclActionClass, name: string) => RclActionClient;
  readonly ClientGoalHandle: new (
    client: RclActionClient,
    id: RclGoalId,
    response: { accepted: true },
  ) => RclClientGoal;
  readonly ActionServer: new (
    node: RclNode,
    type: string,
    name: string,
    execute: (goal: RclServerGoal) => Promise<RclMessage>,
    onGoal: (goal: RosMessage) => number,
    onAccepted: undefined,
    onCancel: (goal: RclServerGoal) => number,
    options: { resultTimeout: number },
  ) => {
    _goalHandles?: Map<string, RclServerGoal>;
    /** Decides on a goal, answers its client and begins it. */
    processGoalRequest(header: unknown, request: { goal_id: RclGoalId; goal: RclMessage }): void;
    processCancelRequest(header: unknown, request: unknown): void;
    _executeCancelRequest(header: unknown, request: unknown): Promise<void>;
    _sendResultResponse(header: unknown, result: unknown): void;
    destroy(): void;
  };
}
