/** What is typed and not saved. It outlives a change of page and a reload, and closing the tab asks first. */

/** A mission as the host has it. */
export interface Stored {
  readonly xml: string;
  /** What a save must name, to show that it knows this text. */
  readonly version: string;
  /** The host's file that it came from. */
  readonly file?: string;
}

export interface Unsaved {
  readonly title: string;
  readonly xml: string;
  /** What it was made from. Absent for a new mission. */
  readonly base?: Stored;
}

const PREFIX = 'missiontree-unsaved ';

/** Storage may be full or forbidden, so this has the truth and storage a copy. The empty name is a new mission's. */
const drafts = new Map<string, Unsaved>(
  Object.entries(sessionStorage)
    .filter(([key]) => key.startsWith(PREFIX))
    .map(([key, text]) => [key.slice(PREFIX.length), JSON.parse(text)]),
);

addEventListener('beforeunload', (event) => drafts.size > 0 && event.preventDefault());

export const unsavedOf = (name = ''): Unsaved | undefined => drafts.get(name);
export const unsavedNames = (): string[] => [...drafts.keys()];

export function keepUnsaved(name = '', draft?: Unsaved): void {
  const had = drafts.has(name);
  sessionStorage.removeItem(PREFIX + name);
  if (draft) drafts.set(name, draft);
  else drafts.delete(name);
  if (had !== drafts.has(name)) dispatchEvent(new Event('unsaved'));
  try {
    if (draft) sessionStorage.setItem(PREFIX + name, JSON.stringify(draft));
  } catch {
    // It is still in memory, and a reload asks first.
  }
}
