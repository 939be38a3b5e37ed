import { readdirSync, readFileSync } from 'node:fs';

/**
 * The interfaces that the stand-in knows, by type, in the notation of .msg, .srv and .action files. A comma may stand
 * for a line break. Only the fields that tests use are listed.
 */
export const COMMON_TYPES = {
  'builtin_interfaces/msg/Time': 'int32 sec, uint32 nanosec',
  'builtin_interfaces/msg/Duration': 'int32 sec, uint32 nanosec',
  'unique_identifier_msgs/msg/UUID': 'uint8[16] uuid',
  'action_msgs/msg/GoalInfo': 'unique_identifier_msgs/UUID goal_id, builtin_interfaces/Time stamp',
  'action_msgs/msg/GoalStatus': 'GoalInfo goal_info, int8 status',
  'action_msgs/msg/GoalStatusArray': 'GoalStatus[] status_list',
  'action_msgs/srv/CancelGoal': 'GoalInfo goal_info --- int8 return_code, GoalInfo[] goals_canceling',
  'rosgraph_msgs/msg/Clock': 'builtin_interfaces/Time clock',
  'std_msgs/msg/Header': 'builtin_interfaces/Time stamp, string frame_id',
  'std_msgs/msg/Empty': '',
  'std_msgs/msg/Bool': 'bool data',
  'std_msgs/msg/Int64': 'int64 data',
  'std_msgs/msg/Float64': 'float64 data',
  'std_msgs/msg/String': 'string data',
  'std_srvs/srv/Trigger': '--- bool success, string message',
  'std_srvs/srv/SetBool': 'bool data --- bool success, string message',
  'example_interfaces/action/Fibonacci': 'int32 order --- int32[] sequence --- int32[] sequence',
  'example_interfaces/srv/AddTwoInts': 'int64 a, int64 b --- int64 sum',
  'geometry_msgs/msg/Point': 'float64 x, float64 y, float64 z',
  'geometry_msgs/msg/Vector3': 'float64 x, float64 y, float64 z',
  'geometry_msgs/msg/Quaternion': 'float64 x, float64 y, float64 z, float64 w',
  'geometry_msgs/msg/Pose': 'Point position, Quaternion orientation',
  'geometry_msgs/msg/PoseStamped': 'std_msgs/Header header, Pose pose',
  'geometry_msgs/msg/Twist': 'Vector3 linear, Vector3 angular',
  'geometry_msgs/msg/TwistWithCovariance': 'Twist twist',
  'geometry_msgs/msg/Transform': 'Vector3 translation, Quaternion rotation',
  'geometry_msgs/msg/TransformStamped': 'std_msgs/Header header, string child_frame_id, Transform transform',
  'tf2_msgs/msg/TFMessage': 'geometry_msgs/TransformStamped[] transforms',
  'nav_msgs/msg/Path': 'std_msgs/Header header, geometry_msgs/PoseStamped[] poses',
  'nav_msgs/msg/Odometry': 'std_msgs/Header header, geometry_msgs/TwistWithCovariance twist',
  'sensor_msgs/msg/BatteryState': `uint8 POWER_SUPPLY_STATUS_CHARGING=1, std_msgs/Header header, float32 voltage,
    float32 percentage, uint8 power_supply_status`,
  'diagnostic_msgs/msg/KeyValue': 'string key, string value',
  'diagnostic_msgs/msg/DiagnosticStatus':
    'byte level, string name, string message, string hardware_id, KeyValue[] values',
  'diagnostic_msgs/msg/DiagnosticArray': 'std_msgs/Header header, DiagnosticStatus[] status',
  'lifecycle_msgs/msg/State': 'uint8 id, string label',
  'lifecycle_msgs/msg/Transition': 'uint8 id, string label',
  'lifecycle_msgs/msg/TransitionDescription': 'Transition transition, State start_state, State goal_state',
  'lifecycle_msgs/msg/TransitionEvent': 'uint64 timestamp, Transition transition, State start_state, State goal_state',
  'lifecycle_msgs/srv/ChangeState': 'Transition transition --- bool success',
  'lifecycle_msgs/srv/GetState': '--- State current_state',
  'lifecycle_msgs/srv/GetAvailableStates': '--- State[] available_states',
  'lifecycle_msgs/srv/GetAvailableTransitions': '--- TransitionDescription[] available_transitions',
  'rcl_interfaces/msg/ParameterValue': `uint8 type, bool bool_value, int64 integer_value, float64 double_value,
    string string_value, byte[] byte_array_value, bool[] bool_array_value, int64[] integer_array_value,
    float64[] double_array_value, string[] string_array_value`,
  'rcl_interfaces/msg/Parameter': 'string name, ParameterValue value',
  'rcl_interfaces/msg/SetParametersResult': 'bool successful, string reason',
  'rcl_interfaces/srv/GetParameters': 'string[] names --- ParameterValue[] values',
  'rcl_interfaces/srv/SetParameters': 'Parameter[] parameters --- SetParametersResult[] results',
  ...ownInterfaces(),
};

function ownInterfaces() {
  const folder = new URL('../../../src/ros/interfaces/', import.meta.url);
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) =>
    /\.(msg|srv|action)$/.test(file),
  );
  return Object.fromEntries(
    files.map((file) => [
      `missiontree_interfaces/${file.replace(/\.\w+$/, '')}`,
      readFileSync(new URL(file, folder), 'utf8'),
    ]),
  );
}

const PARTS = { msg: [''], srv: ['_Request', '_Response'], action: ['_Goal', '_Result', '_Feedback'] };

function parseLayout(type: string, text: string) {
  const layout = { type, fields: new Map(), constants: new Map() };
  for (const line of text.split(/[,\n]/)) {
    const [, base, longest, array, bound, size, name, constant] =
      /^\s*([\w/]+)(?:<=(\d+))?(\[(<=)?(\d*)\])?\s+(\w+)(?:=(.*))?/.exec(line) ?? [];
    if (constant) layout.constants.set(name, Number(constant));
    if (!name || constant) continue;
    const [pkg, message] = base.includes('/') ? base.split('/') : [type.split('/')[0], base];
    layout.fields.set(name, {
      type: /^[A-Z]/.test(message) ? `${pkg}/msg/${message}` : base,
      length: array && { min: bound ? 0 : Number(size), max: Number(size) || Infinity },
      longest: longest && Number(longest),
    });
  }
  return layout;
}

export function parseTypes(types: Record<string, string>) {
  const layouts = new Map();
  for (const [type, text] of Object.entries(types)) {
    const parts = text.replace(/#.*/g, '').split('---');
    PARTS[type.split('/')[1]].forEach((suffix, i) => {
      layouts.set(type + suffix, parseLayout(type + suffix, parts[i] ?? ''));
    });
  }
  return layouts;
}

/** The message as it comes off the wire: a copy, with every field. */
export function filledIn(layouts, type: string, message = {}) {
  const one = (fieldType, value) => {
    if (fieldType.includes('/')) return filledIn(layouts, fieldType, value);
    if (fieldType === 'float32') return Math.fround(value ?? 0);
    return value ?? { bool: false, string: '' }[fieldType] ?? 0;
  };
  const entries = [...layouts.get(type).fields].map(([name, field]) => {
    if (!field.length) return [name, one(field.type, message[name])];
    const items = Array.from(message[name] ?? { length: field.length.min }, (item) => one(field.type, item));
    return [name, ['uint8', 'byte'].includes(field.type) ? Uint8Array.from(items) : items];
  });
  return Object.fromEntries(entries);
}
