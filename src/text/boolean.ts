const SPELLINGS = new Map([
  ...['true', 'True', 'TRUE', '1'].map((text) => [text, true] as const),
  ...['false', 'False', 'FALSE', '0'].map((text) => [text, false] as const),
]);

/** The truth value that the text spells, as BehaviorTree.CPP reads it. Otherwise undefined. */
export function parseBoolean(text: string): boolean | undefined {
  return SPELLINGS.get(text.trim());
}
