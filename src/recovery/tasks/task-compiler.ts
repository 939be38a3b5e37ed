import { type Diagnostic, errorAt, messageOf } from '../../text/diagnostic.js';
import type { YamlPath } from '../../text/parse-yaml.js';
import { checkSchema } from '../../text/schema-problems.js';
import { didYouMean } from '../../text/suggest.js';
import type { AttributeDefinition, NodeDefinition } from '../../tree/definition.js';
import { nodeAt } from '../../tree/node-at.js';
import type { PoseDatabase } from '../database.js';
import { parseCondition } from './condition.js';
import { paramKey, resultKey, variableKey } from './keys.js';
import { OPS } from './ops.js';
import { truthOf } from './python-values.js';
import { STEP_KINDS, type Step, stepSchema, type Task, type TaskFile } from './task-file.js';
import { TaskValues } from './task-values.js';

/** Actions of the original executor that are about the task and not the robot. */
const OWN_ACTIONS = new Map([['update_beliefs', 'UpdateBeliefs']]);

const NODE_NAME = /^[\p{L}_][\p{L}\p{N}_.:-]*$/u;
const PORT_NAME = /^(?!ID$)\p{L}[\p{L}\p{N}_.:-]*$/u;

/** Turns one task into the root of a tree, and notes its mistakes. */
export class TaskCompiler {
  readonly problems: Diagnostic[] = [];
  readonly root: NodeDefinition;
  private readonly values: TaskValues;

  constructor(
    private readonly file: TaskFile,
    name: string,
    task: Task,
    database: PoseDatabase | undefined,
  ) {
    const path = ['tasks', name];
    const params = task.params ?? [];
    this.values = new TaskValues(params, database, (at, code, message) => this.report(at, code, message));
    const { variables, constants } = this.values;
    const steps = task.steps.map((step, index) => this.step(step, [...path, 'steps', index]));
    for (const [index, result] of (task.var ?? []).entries()) {
      if (variables.has(result)) continue;
      const message = `The task returns "${result}", but no step has it in its "var".${didYouMean(result, variables)}`;
      this.report([...path, 'var', index], 'unknown-variable', message);
    }
    const list = (names: Iterable<string>) => [...names].join(';') || undefined;
    const position = file.positionOf(path, 'key');
    const attributes = {
      ...{ task: name, params: list(params.map(paramKey)), variables: list(variables), returns: list(task.var ?? []) },
      constants: constants.size > 0 ? JSON.stringify(Object.fromEntries(constants)) : undefined,
    };
    this.root = nodeAt(position, 'TaskSteps', attributes, steps.length > 0 ? steps : [this.nothing(path)]);
  }

  private report(path: YamlPath, code: string, message: string, part?: 'key'): void {
    this.problems.push(errorAt(this.file.positionOf(path, part), code, message));
  }

  private nothing(path: YamlPath): NodeDefinition {
    return nodeAt(this.file.positionOf(path), 'AlwaysSuccess');
  }

  private step(step: Step, path: YamlPath): NodeDefinition {
    const kinds = STEP_KINDS.filter((kind) => step[kind] !== undefined);
    if (kinds.length !== 1) {
      const cause = kinds.length > 1 ? `This one has ${kinds.join(' and ')}. Begin each step with "- ".` : 'Add one.';
      this.report(path, 'bad-step', `A step has one of the keys ${STEP_KINDS.join(', ')}. ${cause}`);
      return this.nothing(path);
    }
    const [kind] = kinds;
    const node = this[kind](step[kind] as string, step, path);
    for (const name of step.var ?? []) this.values.variables.add(name);
    return node;
  }

  /** A step that stands in the `params` of a choice or a loop. */
  private inner({ params }: Step, key: string, outer: YamlPath): NodeDefinition | undefined {
    const path = [...outer, 'params', key];
    const given = params?.[key];
    if (given === undefined || given === null) return undefined;
    if (Array.isArray(given)) {
      this.report(path, 'bad-step', `${key} is one step, not a list. For several, make them a task and call that.`);
      return this.nothing(path);
    }
    const result = checkSchema(given, stepSchema);
    if ('data' in result) return this.step(result.data, path);
    for (const { path: rest, code, message, part } of result.problems) {
      this.report([...path, ...rest], code, message, part === 'key' ? part : undefined);
    }
    return this.nothing(path);
  }

  /** Holds the keys of `params`, or the names in `var`, to those that are wanted. */
  private expect(
    step: Step,
    path: YamlPath,
    part: 'params' | 'var',
    who: string,
    wanted: readonly string[],
    allowed = wanted,
  ): void {
    const given = part === 'var' ? (step.var ?? []) : Object.keys(step.params ?? {});
    const lacking = wanted.filter((name) => !given.includes(name));
    const verb = part === 'var' ? 'returns' : 'takes';
    const extra = [...given.entries()].filter(([, name]) => !allowed.includes(name));
    for (const [index, name] of extra) {
      const advice = didYouMean(name, allowed, `It ${verb} ${allowed.join(', ') || 'nothing'}.`);
      const at = [...path, part, part === 'var' ? index : name];
      this.report(at, `wrong-${part}`, `${who} ${verb} no "${name}".${advice}`, part === 'var' ? undefined : 'key');
    }
    if (lacking.length > extra.length) {
      this.report(path, `wrong-${part}`, `${who} ${verb} ${lacking.join(', ')}. Add that under "${part}".`);
    }
  }

  private attribute(name: string, value: string, path: YamlPath): AttributeDefinition {
    return { name, value, position: this.file.positionOf(path, 'key') };
  }

  private results(step: Step, path: YamlPath, portOf: (name: string) => string): AttributeDefinition[] {
    return [...new Set(step.var)].map((name, index) =>
      this.attribute(portOf(name), `{${variableKey(name)}}`, [...path, 'var', index]),
    );
  }

  private action(name: string, step: Step, path: YamlPath): NodeDefinition {
    if (!NODE_NAME.test(name))
      this.report([...path, 'action'], 'bad-name', `"${name}" cannot name an action. Write it like open_door.`);
    const attributes = this.results(step, path, (port) => port);
    const inputs: AttributeDefinition[] = [];
    for (const [port, value] of Object.entries(step.params ?? {})) {
      const at = [...path, 'params', port];
      const text = value === null ? undefined : this.values.forPort(value, at);
      const output = attributes.find((attribute) => attribute.name === port);
      if (!PORT_NAME.test(port))
        this.report(at, 'bad-name', `"${port}" cannot name a port. Write it like max_speed.`, 'key');
      if (output && output.value !== text) {
        const message = `One port cannot both take this and return "${port}". Assign it to var.${port} first, and pass that.`;
        this.report(at, 'wrong-params', message, 'key');
      }
      if (text !== undefined && !output) inputs.push(this.attribute(port, text, at));
    }
    const own = OWN_ACTIONS.get(name);
    // A port that is called "name" reads the node's name.
    const named = inputs.find((attribute) => attribute.name === 'name');
    return {
      ...nodeAt(this.file.positionOf(path), own ?? name),
      name: own ? name : named?.value,
      kind: 'action',
      attributes: [...inputs.filter((attribute) => attribute !== named), ...attributes],
    };
  }

  private task(name: string, step: Step, path: YamlPath): NodeDefinition {
    const { tasks } = this.file;
    const called = tasks.get(name);
    if (called) {
      this.expect(step, path, 'params', `The task ${name}`, called.params ?? []);
      this.expect(step, path, 'var', `The task ${name}`, called.var ?? []);
    } else {
      const advice = didYouMean(name, this.problems.length < 20 ? tasks.keys() : [], 'Add it under "tasks".');
      this.report([...path, 'task'], 'unknown-task', `There is no task "${name}".${advice}`);
    }
    const inputs = Object.entries(step.params ?? {}).map(([param, value]) => {
      const at = [...path, 'params', param];
      return this.attribute(paramKey(param), this.values.asItIs(value, at), at);
    });
    const id = this.attribute('ID', name, [...path, 'task']);
    const attributes = [id, ...inputs, ...this.results(step, path, resultKey)];
    return { ...nodeAt(this.file.positionOf(path), 'SubTree'), attributes };
  }

  private op(name: string, step: Step, path: YamlPath): NodeDefinition {
    if (!Object.hasOwn(OPS, name)) {
      const advice = didYouMean(name, Object.keys(OPS), `The ops are ${Object.keys(OPS).join(', ')}.`);
      this.report([...path, 'op'], 'unknown-op', `There is no op "${name}".${advice}`);
      return this.nothing(path);
    }
    const { reads, argument, returns } = OPS[name];
    const params = step.params ?? {};
    const wanted = new Set([reads ? 'var_name' : undefined, argument, returns].filter((key) => key !== undefined));
    const before = this.problems.length;
    this.expect(step, path, 'params', `The op ${name}`, [...wanted]);
    if (this.problems.length > before) return this.nothing(path);
    const result = returns && String(params[returns]);
    this.expect(step, path, 'var', `The op ${name}`, result ? [result] : []);
    // From its second run on, an increment of a parameter finds the variable that it has set.
    if (result && this.values.isParam(result)) this.values.variables.add(result);
    const [value, otherwise] = reads ? this.values.named(String(params.var_name), [...path, 'params', 'var_name']) : [];
    const given = argument && this.values.asItIs(params[argument], [...path, 'params', argument]);
    const ports = { op: name, value, otherwise, argument: given, result: result && `{${variableKey(result)}}` };
    return { ...nodeAt(this.file.positionOf(path), 'TaskOp', ports), name };
  }

  private choice(name: string, step: Step, path: YamlPath): NodeDefinition {
    this.expect(step, path, 'params', 'A choice', ['condition'], ['condition', 'if_true', 'if_false']);
    return this.branching('TaskChoice', name, step, path, () => {
      const [yes, no] = ['if_true', 'if_false'].map((key) => this.inner(step, key, path));
      return [yes ?? this.nothing(path), ...(no ? [no] : [])];
    });
  }

  private loop(name: string, step: Step, path: YamlPath): NodeDefinition {
    this.expect(step, path, 'params', 'A loop', ['condition', 'loop_body']);
    return this.branching('TaskLoop', name, step, path, () => [
      this.inner(step, 'loop_body', path) ?? this.nothing(path),
    ]);
  }

  private branching(
    type: string,
    name: string,
    step: Step,
    path: YamlPath,
    children: () => NodeDefinition[],
  ): NodeDefinition {
    const at = [...path, 'params', 'condition'];
    const given = step.params?.condition;
    if (given === null) this.report(at, 'bad-condition', 'The condition is empty. Write one, or true or false.');
    const text = typeof given === 'string' ? given : truthOf(given) ? 'True' : 'False';
    try {
      for (const reference of parseCondition(text).references) this.values.check(reference, at);
    } catch (error) {
      this.report(at, 'bad-condition', `The condition cannot be read. ${messageOf(error)}`);
    }
    const node = nodeAt(this.file.positionOf(path), type, {}, children());
    return { ...node, name, attributes: [this.attribute('condition', text, at)] };
  }
}
