// How an action of the domain is carried out: by a node, a subtree or an outside performer.
import { InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import type { ActionContext } from '../../tree/context.js';
import type { NodeDefinition, TreeDefinition } from '../../tree/definition.js';
import { isNodeType, type NodeType } from '../../tree/node-type.js';
import type { ActionSchema, Domain } from '../pddl/model.js';

/** A type of node; the name of a node or of a tree; or a whole file, such as the `bt_xml_file` of a PlanSys2 action. */
export type ActionBody = NodeType | string | TreeDefinition;

/** How one action of the domain is carried out. */
export interface ActionBinding {
  /** By default the node or tree that has the action's name, or else the performer. */
  readonly body?: ActionBody;
  /** Values for the body's ports, beyond those that are named like parameters. `?to` stands for that parameter. */
  readonly ports?: Readonly<Record<string, string>>;
  /** Halts a durative action that takes this many percent longer than planned. */
  readonly durationOverrunPercentage?: number;
}

/** Carries out actions elsewhere, as PlanSys2's performers do. It is called like the `run` of an async action. */
export type Performer = (
  step: { readonly action: string; readonly args: readonly string[] },
  context: Omit<ActionContext, 'follow' | 'outputs'>,
) => Promise<void>;

/** The nodes and trees that a mission can use. */
export interface Repertoire {
  readonly nodes: readonly NodeType[];
  readonly trees: readonly string[];
  readonly hasPerformer: boolean;
}

/** A node without its place. */
export interface Call {
  readonly type: string;
  readonly attributes: Readonly<Record<string, string>>;
}

export function isBody(value: ActionBody | ActionBinding): value is ActionBody {
  return typeof value === 'string' || isNodeType(value) || 'trees' in value;
}

/** `pick-up`, `pick_up` and `PickUp` are one name. */
const plain = (name: string) => name.toLowerCase().replace(/[-_]/g, '');

function named(wanted: string, names: readonly string[]): string | undefined {
  return names.includes(wanted) ? wanted : names.find((name) => plain(name) === plain(wanted));
}

/** The bodies of a domain's actions. */
export class Bodies {
  readonly nodes: NodeType[] = [];
  readonly trees: TreeDefinition[] = [];
  private readonly bindings = new Map<string, ActionBinding>();

  constructor(domain: Domain | undefined, actions: Readonly<Record<string, ActionBody | ActionBinding>>) {
    for (const [name, given] of Object.entries(actions)) {
      const binding = isBody(given) ? { body: given } : given;
      const schema = schemaNamed(name, domain);
      for (const value of Object.values(binding.ports ?? {})) checkParameter(value, schema);
      const { body } = binding;
      if (isNodeType(body) && !this.nodes.includes(body)) this.nodes.push(body);
      const isFile = typeof body === 'object' && 'trees' in body;
      if (isFile) this.trees.push(withPrefix(body, `${schema.name}.`));
      this.bindings.set(schema.name, isFile ? { ...binding, body: `${schema.name}.${mainTreeOf(body)}` } : binding);
    }
  }

  overrunOf(action: string): number | undefined {
    return this.bindings.get(action)?.durationOverrunPercentage;
  }

  /** The keys that a tree has as the body of actions. Undefined if it is the body of none. */
  keysGivenTo(tree: string, domain: Domain): string[] | undefined {
    const repertoire = { nodes: [], trees: [tree], hasPerformer: false };
    const calls = domain.actions.flatMap((schema) => {
      const names = schema.parameters.map(({ name }) => name);
      const call = this.callOf(schema, names, schema.kind === 'durative' ? 1 : undefined, repertoire);
      return call?.type === 'SubTree' && call.attributes.ID === tree ? [call] : [];
    });
    return calls.length > 0 ? calls.flatMap(({ attributes }) => Object.keys(attributes)) : undefined;
  }

  /** The node that carries out an action with these arguments, if there is any. */
  callOf(
    schema: ActionSchema,
    args: readonly string[],
    seconds: number | undefined,
    repertoire: Repertoire,
  ): Call | undefined {
    const { body, ports = {} } = this.bindings.get(schema.name) ?? {};
    const byName = Object.fromEntries(schema.parameters.map(({ name }, i) => [name.slice(1), args[i]]));
    const offered = {
      ...byName,
      ...Object.fromEntries(args.map((arg, i) => [`arg${i}`, arg])),
      ...(seconds !== undefined && { planned_msec: String(Math.round(seconds * 1000)) }),
    };
    const chosen = Object.fromEntries(
      Object.entries(ports).map(([port, value]) => [
        port,
        value.startsWith('?') ? byName[value.slice(1).toLowerCase()] : value,
      ]),
    );
    const wanted = typeof body === 'string' ? body : schema.name;
    const leaves = repertoire.nodes.filter(({ children }) => children.max === 0);
    const tree = isNodeType(body) ? undefined : named(wanted, repertoire.trees);
    const type =
      tree === undefined
        ? named(
            wanted,
            leaves.map(({ type }) => type),
          )
        : undefined;
    const node = isNodeType(body) ? body : leaves.find((leaf) => leaf.type === type);
    if (node) {
      const inputs = Object.keys(node.ports).filter((port) => node.ports[port].direction === 'input');
      const taken = Object.entries(offered).flatMap(([name, value]) => {
        const port = named(name, inputs);
        return port === undefined ? [] : [[port, value]];
      });
      return { type: node.type, attributes: { ...Object.fromEntries(taken), ...chosen } };
    }
    if (tree !== undefined || body !== undefined) {
      const keys = Object.entries(offered).filter(([key]) => key !== 'name' && /^\p{L}/u.test(key));
      return { type: 'SubTree', attributes: { ID: tree ?? wanted, ...Object.fromEntries(keys), ...chosen } };
    }
    return repertoire.hasPerformer
      ? { type: 'PerformAction', attributes: { action: `(${[schema.name, ...args].join(' ')})` } }
      : undefined;
  }
}

function schemaNamed(name: string, domain: Domain | undefined): ActionSchema {
  const names = domain?.actions.map((action) => action.name) ?? [];
  const schema = domain?.actions.find((action) => action.name === named(name.toLowerCase(), names));
  if (schema) return schema;
  const advice = didYouMean(name, names, 'Add it there, or give its parameters, conditions and effects.');
  throw InputError.at({ file: `actions.${name}` }, 'unknown-action', `The domain has no action "${name}".${advice}`);
}

function checkParameter(value: string, { name, parameters }: ActionSchema): void {
  const names = parameters.map((parameter) => parameter.name);
  if (!value.startsWith('?') || names.includes(value.toLowerCase())) return;
  throw InputError.at(
    { file: `actions.${name}` },
    'unknown-variable',
    `"${name}" has no parameter ${value}.${didYouMean(value, names)}`,
  );
}

function mainTreeOf({ mainTree, trees, file }: TreeDefinition): string {
  if (mainTree !== undefined || trees.length === 1) return mainTree ?? trees[0].id;
  throw InputError.at({ file }, 'no-main-tree', 'Say which tree carries out the action, with main_tree_to_execute.');
}

/** The files of different actions often use the same IDs, so each file's trees get a prefix. */
function withPrefix(definition: TreeDefinition, prefix: string): TreeDefinition {
  const own = new Set(definition.trees.map(({ id }) => id));
  const rename = (id: string) => (own.has(id) ? prefix + id : id);
  const renameCalls = (node: NodeDefinition): NodeDefinition => ({
    ...node,
    attributes: node.attributes.map((each) =>
      node.type === 'SubTree' && each.name === 'ID' ? { ...each, value: rename(each.value) } : each,
    ),
    children: node.children.map(renameCalls),
  });
  return {
    ...definition,
    mainTree: undefined,
    trees: definition.trees.map((tree) => ({ ...tree, id: rename(tree.id), root: renameCalls(tree.root) })),
    models: definition.models.map((model) =>
      model.kind === 'subtree' ? { ...model, type: rename(model.type) } : model,
    ),
  };
}
