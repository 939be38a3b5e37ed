import { InputError } from '../../text/diagnostic.js';
import type { Rclnodejs } from './api.js';

/** What is used of rclnodejs, by its path from the module, and that its own declarations leave out or call private. */
const MEMBERS = [
  'removeSignalHandlers',
  'Node.prototype.execute',
  'Node.prototype._getNativeParameterOverrides',
  'ActionClient.prototype.processFeedbackMessage',
  'ServerGoalHandle.prototype._updateState',
  'Node.prototype.syncHandles',
  'ActionServer.prototype._executeCancelRequest',
  'ActionServer.prototype._sendResultResponse',
];

export function unsupportedRclnodejs(cause: string): InputError {
  const message = `This rclnodejs cannot be used: ${cause}. Run "npm install rclnodejs@2.2".`;
  return InputError.at({ file: 'ROS 2' }, 'unsupported-rclnodejs', message);
}

/** Without one of them, a cancel could be misreported or the process abort, long after the start. */
export function checkMembers(rcl: Rclnodejs): void {
  const at = (path: string) => path.split('.').reduce<unknown>((owner, name) => Object(owner)[name], rcl);
  const absent = MEMBERS.filter((path) => typeof at(path) !== 'function');
  if (absent.length > 0) throw unsupportedRclnodejs(`it has no ${absent.join(', ')}`);
}
