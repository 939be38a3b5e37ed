import { formatPlace } from '../../../text/diagnostic.js';
import type { NodeInfo } from '../../../tree/context.js';

/** What a search had to leave out. With any of it, nothing is proved. */
export class Gaps {
  private readonly found = new Map<string, string>();

  get all(): string[] {
    return [...this.found.values()];
  }

  /** One node stands for all of its type. */
  add(node: Pick<NodeInfo, 'type' | 'position'>, what: string): void {
    const text = `${node.type} ${what}`;
    if (!this.found.has(text)) this.found.set(text, `${formatPlace(node.position)} ${text}`);
  }
}
