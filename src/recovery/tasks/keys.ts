/**
 * Where a task keeps things on its blackboard. A parameter has its own name, so that `--set` and a `SubTree` can give
 * it. The rest begin with `_`, which no other tree shares, but for the results, which a caller ties to its own keys.
 */
export const variableKey = (name: string): string => `_${name}`;
/** `name` and `ID` mean something else on a `SubTree`. */
export const paramKey = (name: string): string => (name === 'name' || name === 'ID' ? `params.${name}` : name);
export const constantKey = (index: number): string => `_${index}`;
export const resultKey = (name: string): string => `var.${name}`;

/** A value that a task can refer to. */
export interface Reference {
  readonly space: 'var' | 'params';
  readonly name: string;
}

/** What text such as `var.grasped` refers to. Undefined for any other text. */
export function referenceIn(text: string): Reference | undefined {
  const [, space, name] = /^(var|params)\.(\S+)$/.exec(text.trim()) ?? [];
  return name === undefined ? undefined : { space: space as Reference['space'], name };
}

export const keyOf = ({ space, name }: Reference): string => (space === 'var' ? variableKey(name) : paramKey(name));
