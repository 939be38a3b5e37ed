/** The arguments without ROS's own, which run from `--ros-args` to `--` or the end. ROS reads those from the process. */
export function withoutRosArguments(args: readonly string[]): string[] {
  if (!['ros-node', 'navigator'].includes(args[0]) && !args.includes('--ros')) return [...args];
  let areRos = false;
  return args.filter((arg) => {
    const isRos = areRos || arg === '--ros-args';
    areRos = isRos && arg !== '--';
    return !isRos;
  });
}
