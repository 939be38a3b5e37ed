/** Something that is at work on a ROS node until it is closed. */
export interface Closable {
  /** It takes nothing new from the call on, and resolves when the goals that it serves have ended. */
  close(): Promise<void>;
}
