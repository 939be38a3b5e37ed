import { dirname } from 'node:path';
import { z } from 'zod';
import { readText } from '../platform/read-file.js';
import { InputError } from '../text/diagnostic.js';
import { checkData, parseYamlAs } from '../text/read-yaml.js';
import { YAML_LIMITS } from '../text/yaml-limits.js';
import { HOST_FILE_VERSION, type HostSettings, hostSchema } from './host-settings.js';

/**
 * Reads a host's file. The paths in the result start where the process does.
 *
 * @throws InputError with the line of each mistake.
 */
export async function readHostFile(path: string): Promise<HostSettings> {
  const text = readText(path, { maxBytes: YAML_LIMITS.size });
  const { data } = parseYamlAs(text, hostSchema(dirname(path)).nullable(), { file: path, version: HOST_FILE_VERSION });
  if (data) return data;
  throw InputError.at({ file: path }, 'empty-file', 'It holds no settings. See missiontree init for a first one.');
}

let schemaHere: ReturnType<typeof hostSchema> | undefined;

export function checkHostSettings(settings: HostSettings): HostSettings {
  schemaHere ??= hostSchema('.');
  return checkData(settings, schemaHere, { file: 'host settings' });
}

export function hostJsonSchema(): object {
  return { title: 'missiontree.yaml', ...z.toJSONSchema(hostSchema('.'), { io: 'input', unrepresentable: 'any' }) };
}
