// What the schemas of a host's and of an executor's settings are written with.
import { z } from 'zod';

/** A schema for each key of the settings, and for no other. */
export type Shape<Settings> = { [Key in keyof Settings]-?: z.ZodType<Settings[Key]> };

/** A path that starts at the folder of the file that it stands in. */
export type PathSchema = z.ZodType<string, string>;

const name = z.string().regex(/^[A-Za-z][\w-]*$/, 'Begin it with a letter, and go on with letters, digits, _ or -.');

export const positive = z.number().positive();

export const optional = <T extends z.ZodType>(schema: T, description: string) =>
  schema.describe(description).optional();

/** By name. A name with nothing after it has no settings. */
export function named<Settings extends object>(schema: z.ZodType<Settings>) {
  const entry = schema.nullable().transform((own) => own ?? ({} as Settings));
  return z.record(name, entry);
}
