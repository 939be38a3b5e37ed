import type { Plugin } from '../../mission/executor.js';
import type { Vocabulary } from '../../mission/plugin.js';
import { builtinNodes } from '../../tree/builtins.js';
import { nodesOf, type TreeDefinition } from '../../tree/definition.js';
import type { NodeType } from '../../tree/node-type.js';
import type { ExecutorSettings } from '../executor-settings.js';
import { pluginIndex } from './plugin-index.js';
import { STANDARD_PLUGINS, type StandardPlugin } from './standard-plugins.js';

type OwnVocabulary = Vocabulary & { readonly plugins: readonly Plugin[] };

/** What a mission can come to use. */
export interface Needs {
  readonly plugins: readonly StandardPlugin[];
  /** Whether it has a type of node that nobody defines. */
  readonly hasUnknownNodes: boolean;
  /** Those of the owner's nodes that it can run. */
  readonly ownNodes: readonly NodeType[];
}

/** Only these get a context through which a tree can be attached. */
const mayAttach = ({ timing }: NodeType): boolean => timing === 'children' || timing === 'polled';

export function needsOf(mission: TreeDefinition, settings: ExecutorSettings, own: OwnVocabulary): Needs {
  const sources = [own, ...own.plugins];
  const nodes = [mission, ...sources.flatMap(({ trees = [] }) => trees)]
    .flatMap(({ trees }) => trees)
    .flatMap(({ root }) => nodesOf(root));
  const types = new Set(nodes.map(({ type }) => type));
  const mentions = (word: string) => nodes.some((node) => node.attributes.some(({ value }) => value.includes(word)));
  const index = pluginIndex();
  const used = STANDARD_PLUGINS.filter(
    ({ name, settings: keys = [] }) =>
      keys.some((key) => settings[key] !== undefined) ||
      index[name].nodes.some((type) => types.has(type)) ||
      index[name].enums.some(mentions),
  );

  const allOwn = sources.flatMap(({ nodes = [] }) => nodes);
  const usedOwn = allOwn.filter(({ type }) => types.has(type));
  const canRunAnything =
    used.some(({ attachesTrees }) => attachesTrees) ||
    usedOwn.some(mayAttach) ||
    own.plugins.some(({ adapt }) => adapt);
  const names = new Set(used.flatMap(({ name, needs = [] }) => [name, ...needs]));
  const known = new Set([
    ...[...builtinNodes, ...allOwn].map(({ type }) => type),
    ...Object.values(index).flatMap(({ nodes }) => nodes),
  ]);
  return {
    plugins: STANDARD_PLUGINS.filter(({ name }) => canRunAnything || names.has(name)),
    hasUnknownNodes: [...types].some((type) => !known.has(type)),
    ownNodes: canRunAnything ? allOwn : usedOwn,
  };
}
