import { ActionError } from '../../tree/failure.js';
import type { Declaration } from './schema.js';

type Values = Readonly<Record<string, unknown>>;

const PORT = /\{([^{}]+)\}/g;

/** The settings in which `{port}` stands for an input's value. */
export const TEMPLATE_KEYS = ['server', 'topic', 'claims', 'equals', 'above', 'below'] as const;

export function portsIn(setting: unknown): string[] {
  return [setting]
    .flat()
    .flatMap((text) => (typeof text === 'string' ? [...text.matchAll(PORT)].map(([, port]) => port) : []));
}

/** The setting with the inputs filled in. One that is nothing but `{port}` keeps that input's type. */
export function fill<T>(setting: T, inputs: Values): unknown {
  if (typeof setting !== 'string') return setting;
  const [first] = portsIn(setting);
  if (setting === `{${first}}`) return inputs[first];
  return setting.replace(PORT, (_, port) => {
    if (inputs[port] !== undefined) return `${inputs[port]}`;
    throw new ActionError('unset-input', `"${setting}" needs the port "${port}", which has no value.`);
  });
}

/** The field that each input goes into. One that a setting uses goes into none, unless it names one. */
export function inputFields(declaration: Declaration): [port: string, field: string][] {
  const used = TEMPLATE_KEYS.flatMap((key) => portsIn(declaration[key]));
  return Object.entries(declaration.inputs)
    .filter(([port, { field }]) => field !== 'none' && (field || !used.includes(port)))
    .map(([port, { field }]) => [port, field ?? port]);
}
