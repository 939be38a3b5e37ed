// What the standard plugins use of the engine and of its readers, besides the main entry. It runs in a browser too.
// The comments below are the headings of docs/reference/toolkit.md.

// Messages

export { errorAt, formatPlace, messageOf, type Place, warningAt } from '../text/diagnostic.js';
export { hasEnoughProblems, throwProblems } from '../text/problems.js';
export { showValue } from '../text/show-value.js';
export { closest, didYouMean } from '../text/suggest.js';
export { failureAt, failureFrom } from '../tree/failure.js';

// Values and text

export { parseBoolean } from '../text/boolean.js';
export { formatCsv } from '../text/csv.js';
export { decodeText } from '../text/decode.js';
export { formatDuration } from '../text/duration.js';
export { parseNumber } from '../text/number.js';
export { toJson } from '../text/to-json.js';
export { convert, numberType } from '../tree/ports/port-type.js';

// YAML and schemas

export { durationSchema } from '../text/duration-schema.js';
export { type ParsedYaml, parseYaml, type YamlPath } from '../text/parse-yaml.js';
export { checkData, parseYamlAs } from '../text/read-yaml.js';
export { checkSchema } from '../text/schema-problems.js';
export { YAML_LIMITS } from '../text/yaml-limits.js';

// XML

export { attributeValue, findAttribute, type XmlAttribute, type XmlElement } from '../xml/element.js';
export { formatElements, tagOf } from '../xml/format-elements.js';
export { parseElements } from '../xml/parse-elements.js';
export { XML_LIMITS } from '../xml/scan-tags.js';

// Definitions

export { diagnoseStart } from '../mission/catalog.js';
export { robotsUsedBy } from '../mission/robots-used.js';
export { attributeOf, calledTree, nodesOf } from '../tree/definition.js';
export { nodeAt } from '../tree/node-at.js';
export { isNodeType } from '../tree/node-type.js';
export { referencedKey } from '../tree/ports/reference.js';

// Work and state

export type { CommandOwner, Placement } from '../mission/commands/job.js';
export { Emitter } from '../mission/emitter.js';
export { journalGapMs } from '../mission/journal-keeper.js';
export { savingParts } from '../mission/saving-parts.js';
export { seededRandom } from '../tree/seeded-random.js';
export { atOnce, inSlices, type Work } from '../tree/slices.js';
export { frozenList } from '../tree/snapshot/stored-value.js';
export { uuid } from '../tree/uuid.js';
