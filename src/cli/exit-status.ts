/** What every command's exit status means. */
export const ExitStatus = {
  success: 0,
  /** FAILED, errors found, no plan, no solution. */
  negative: 1,
  /** Input that could not be used, or a wrong call. */
  unusable: 2,
  canceled: 130,
} as const;
