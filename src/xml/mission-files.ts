/** What an `<include>` asks for. */
export interface MissionInclude {
  /** As it is written. */
  readonly path: string;
  /** Its `ros_pkg`. */
  readonly rosPackage?: string;
}

/** How a mission reaches other files. Each method throws an `InputError` when it cannot, or may not, do its job. */
export interface MissionFiles {
  /** The file that an include in the file `from` means, and a warning if finding it took a guess. */
  locate(include: MissionInclude, from: string): { readonly file: string; readonly warning?: string };
  /** The same text for every name of one file. */
  identify(file: string): string;
  /** The text of a file. */
  read(file: string): string;
  /** Files whose trees a mission may call without including them. */
  subtrees(): readonly string[];
  /** Of two such files with a tree of one ID, the one of the higher rank counts. By default all rank alike. */
  rankOf?(file: string): number;
}
