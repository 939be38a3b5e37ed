import { z } from 'zod';
import { decodeText } from '../../text/decode.js';
import { InputError, type Place } from '../../text/diagnostic.js';
import type { YamlPath } from '../../text/parse-yaml.js';
import { parseYamlAs } from '../../text/read-yaml.js';
import type { Schedule } from './schedule.js';
import { nameSchema, settingsSchema } from './schedule-schema.js';

export const MOST_SCHEDULES = 20_000;
export const LONGEST_EXPORT = 16_000_000;
const VERSION = 1;
/** An export as `schedule export --json` prints it. */
const WRAPPED = /^\s*\{\s*"data"\s*:\s*"([^"]*)"\s*\}\s*$/;

const schema = z.strictObject({
  version: z.number().optional(),
  schedules: z
    .array(settingsSchema.extend({ id: nameSchema.optional(), enabled: z.boolean().optional() }))
    .max(MOST_SCHEDULES),
});

/** Base64 of JSON. */
export function encodeSchedules(schedules: readonly Schedule[]): string {
  return Buffer.from(JSON.stringify({ version: VERSION, schedules })).toString('base64');
}

/**
 * Reads an export, or the same data as plain JSON or YAML.
 *
 * @throws InputError
 */
export function decodeSchedules(
  data: string,
  file: string,
  newId: (settings: { name: string }) => string = () => crypto.randomUUID(),
): { schedules: Schedule[]; statedEnabled: (boolean | undefined)[]; placeOf(path: YamlPath): Place } {
  if (data.length > LONGEST_EXPORT * 1.4) {
    throw InputError.at({ file }, 'too-large', `There are more than ${LONGEST_EXPORT} characters of schedules.`);
  }
  if (data.trim() === '')
    throw InputError.at({ file }, 'empty-file', 'It is empty. For no schedules, write "schedules: []".');
  let text = WRAPPED.exec(data)?.[1] ?? data;
  if (!/[^\w\s+/=-]/.test(text)) {
    const bytes = Buffer.from(text, 'base64');
    if (!bytes.includes('schedules') && !bytes.includes('version')) {
      throw InputError.at(
        { file },
        'bad-export',
        'This is not an export of schedules. Check that all of it was copied.',
      );
    }
    text = decodeText(bytes, file);
  }
  const { data: read, positionOf } = parseYamlAs(text, schema, {
    file,
    version: VERSION,
    limits: { size: LONGEST_EXPORT },
  });
  const ids = new Set<string>();
  const schedules = read.schedules.map(({ id: given, ...settings }, index) => {
    const id = given ?? newId(settings);
    if (ids.has(id)) {
      throw InputError.at(
        positionOf(['schedules', index, 'id']),
        'duplicate-id',
        `Two schedules have the id "${id}". Give one another name or id.`,
      );
    }
    ids.add(id);
    const { name, missions, when, enabled = true, ...rest } = settings;
    return { id, name, missions, when, enabled, ...rest };
  });
  const statedEnabled = read.schedules.map(({ enabled }) => enabled);
  return { schedules, statedEnabled, placeOf: (path) => positionOf(['schedules', ...path]) };
}
