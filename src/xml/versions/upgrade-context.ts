import { parseBoolean } from '../../text/boolean.js';
import { type Diagnostic, errorAt, warningAt } from '../../text/diagnostic.js';
import type { AttributeDefinition, FormatVersion } from '../../tree/definition.js';

/** The file that a node comes from. */
export interface UpgradeContext {
  readonly format: FormatVersion;
  readonly diagnostics: Diagnostic[];
}

/** Every version takes the older spellings. Only a file of version 4 is told of them. */
export function noteOldSpelling(
  { position }: Pick<AttributeDefinition, 'position'>,
  old: string,
  current: string,
  { format, diagnostics }: UpgradeContext,
): void {
  if (format < 4) return;
  const message = `${old} is from before version 4. It is read as ${current}; write that, or run "missiontree migrate".`;
  diagnostics.push(warningAt(position, 'old-spelling', message));
}

/** An attribute that must be true or false when the file is read. Groot saves one that was not filled in as "". */
export function readSwitch(
  attribute: AttributeDefinition | undefined,
  { diagnostics }: UpgradeContext,
): boolean | undefined {
  const text = attribute?.value.trim();
  if (!attribute || !text) return undefined;
  const value = parseBoolean(text);
  if (value !== undefined) return value;
  const message = `${attribute.name} must be true or false, not "${attribute.value}".`;
  diagnostics.push(errorAt(attribute.position, 'bad-literal', message));
  return undefined;
}
