/** The arguments without ROS's own, which run from `--ros-args` to `--` or the end. ROS reads those from the process. */
export function withoutRosArguments(args: readonly string[]): string[] {
  if (args[0] !== 'ros-node' && !args.includes('--ros')) return [...args];
  let areRos = false;
  return args.filter((arg) => {
    const isRos = areRos || arg === '--ros-args';
    areRos = isRos && arg !== '--';
    return !isRos;
  });
}
