export interface YamlLimits {
  /** In characters. */
  readonly size: number;
  readonly nesting: number;
  /** How many values aliases may add, in all, to those that are written out. */
  readonly aliasedValues: number;
}

/** The size and nesting past which a YAML file is refused. */
export const YAML_LIMITS: YamlLimits = { size: 4_000_000, nesting: 100, aliasedValues: 1_000_000 };
