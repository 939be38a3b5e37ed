// `npm run docs` writes the reference of the commands, the settings and the routes. These tests fail when one is out of date.
import { expect, test } from 'vitest';
import openapi from '../../api/openapi.json' with { type: 'json' };
import { createProgram } from '../../src/cli/program.js';
import { hostJsonSchema } from '../../src/host/host-file.js';
import { generatedPage, table } from './markdown.js';

const withSubcommands = (command) => [command, ...command.commands.flatMap(withSubcommands)];
const nameOf = (command) => (command.parent?.parent ? `${command.parent.name()} ${command.name()}` : command.name());

function helpOf(command) {
  let text = '';
  command.configureOutput({
    writeOut: (part) => {
      text += part;
    },
    getOutHelpWidth: () => 120,
    getOutHasColors: () => false,
  });
  command.outputHelp();
  return text;
}

test('the reference of the commands has their help texts', async () => {
  const commands = withSubcommands(await createProgram());
  const sections = commands.map((command) => `## ${nameOf(command)}\n\n\`\`\`text\n${helpOf(command)}\`\`\``);
  const page = generatedPage('Commands', 'the help texts', sections);
  await expect(page).toMatchFileSnapshot('../../docs/reference/commands.md');
});

const choicesOf = (schema) => schema.anyOf?.filter(({ type }) => type !== 'null') ?? [schema];

function typeOf(schema) {
  const [first, ...others] = choicesOf(schema);
  if (others.length > 0) return [first, ...others].map(typeOf).join(' or ');
  if (first.enum) return first.enum.map((choice) => `\`${choice}\``).join(', ');
  return { array: 'list', object: 'keys', string: 'text', boolean: 'true or false' }[first.type] ?? first.type;
}

/** A row for each key below this one. `NAME` stands for a key that the user chooses. */
function rowsBelow(schema, path: string[]) {
  const [{ properties = {}, additionalProperties, items }] = choicesOf(schema);
  if (items) return rowsBelow(items, path);
  if (additionalProperties) return rowsBelow(additionalProperties, [...path, 'NAME']);
  return Object.entries(properties).flatMap(([key, value]) => [
    [`\`${[...path, key].join('.')}\``, typeOf(value), value.description],
    ...(key === 'executors' ? [] : rowsBelow(value, [...path, key])),
  ]);
}

test('the reference of the settings has every key of the schema, with its meaning', async () => {
  const schema = hostJsonSchema();
  const [host, executor] = [schema, schema.properties.executors.additionalProperties].map((part) =>
    rowsBelow(part, []),
  );
  expect([...host, ...executor].filter(([, , meaning]) => !meaning).map(([key]) => key)).toEqual([]);
  const heads = ['key', 'value', 'meaning'];
  const page = generatedPage('Settings', 'the schema', [
    "These are the keys of a [host's](host.md) `missiontree.yaml`. Paths start at the file's folder.",
    table(heads, host),
    '## Of an executor',
    table(heads, executor),
  ]);
  await expect(page).toMatchFileSnapshot('../../docs/reference/settings.md');
});

function inputsOf({ parameters = [], requestBody }) {
  const query = parameters.filter((parameter) => parameter.in === 'query').map(({ name }) => `?${name}`);
  const body = Object.keys(requestBody?.content['application/json']?.schema.properties ?? {});
  return [...query, ...body].map((name) => `\`${name}\``).join(', ');
}

test('the reference of the routes has every route', async () => {
  const rows = Object.entries(openapi.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, route]) => [
      `\`${method.toUpperCase()} ${path}\``,
      `${route.summary}.`,
      inputsOf(route),
    ]),
  );
  const page = generatedPage('Routes', 'api/openapi.json', [
    'These are the routes of [the HTTP API](http.md). `/openapi.json` has the types of what each takes and gives.',
    table(['route', 'does', 'query and body'], rows),
  ]);
  await expect(page).toMatchFileSnapshot('../../docs/reference/routes.md');
});
