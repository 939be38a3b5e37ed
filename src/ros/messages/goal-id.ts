/** The bytes of a UUID, as a `unique_identifier_msgs/UUID` holds them. */
export function goalIdBytes(id: string): Uint8Array {
  return Uint8Array.from(Buffer.from(id.replaceAll('-', ''), 'hex'));
}

export function goalIdText(bytes: ArrayLike<number>): string {
  return Buffer.from(Uint8Array.from(bytes))
    .toString('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

export function isGoalId(id: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(id);
}

/** What all the goals of one action's attempt have in common: their first 12 bytes. */
export function familyOf(id: string): string {
  return id.slice(0, -8);
}

/** The id of the nth further goal of one attempt. A journal that has the first can find them all after a crash. */
export function laterGoalId(id: string, n: number): string {
  return familyOf(id) + ((Number.parseInt(id.slice(-8), 16) + n) >>> 0).toString(16).padStart(8, '0');
}
