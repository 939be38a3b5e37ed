import { dirname, relative, sep } from 'node:path';
import { z } from 'zod';
import { readText } from '../../platform/read-file.js';
import { writeOutput } from '../../platform/write-output.js';
import type { Diagnostic } from '../../text/diagnostic.js';
import { parseYamlAs } from '../../text/read-yaml.js';
import { YAML_LIMITS } from '../../text/yaml-limits.js';

const VERSION = 1;

const finding = z.strictObject({ file: z.string(), code: z.string(), message: z.string(), count: z.int().min(1) });
const schema = z.strictObject({ version: z.literal(VERSION), findings: z.array(finding) });

type Finding = Omit<z.infer<typeof finding>, 'count'>;

/** A finding stays the same when lines move, or when the check is run from another folder. */
function findingOf({ file, code, message }: Diagnostic, baseline: string): Finding {
  return {
    file: relative(dirname(baseline), file).replaceAll(sep, '/'),
    code,
    message: message.replace(/[^\s("]+:\d+:\d+/g, 'PLACE').replace(/\bline \d+/g, 'line N'),
  };
}

const keyOf = ({ file, code, message }: Finding): string => JSON.stringify([file, code, message]);

/** Records these findings as known. */
export function writeBaseline(path: string, diagnostics: readonly Diagnostic[]): void {
  const findings = new Map<string, Finding & { count: number }>();
  for (const found of diagnostics.map((diagnostic) => findingOf(diagnostic, path))) {
    findings.set(keyOf(found), { ...found, count: (findings.get(keyOf(found))?.count ?? 0) + 1 });
  }
  const lines = [...findings.keys()].sort().map((key) => `\n  ${JSON.stringify(findings.get(key))}`);
  writeOutput(path, `{"version": ${VERSION}, "findings": [${lines.join(',')}\n]}\n`);
}

/** The findings that a baseline does not have, or has fewer of. Throws an InputError if it cannot be read. */
export function beyondBaseline(path: string, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const { data } = parseYamlAs(readText(path, { maxBytes: YAML_LIMITS.size }), schema, {
    file: path,
    version: VERSION,
  });
  const known = new Map(data.findings.map((it) => [keyOf(it), it.count]));
  return diagnostics.filter((diagnostic) => {
    const key = keyOf(findingOf(diagnostic, path));
    const left = known.get(key) ?? 0;
    known.set(key, left - 1);
    return left <= 0;
  });
}
