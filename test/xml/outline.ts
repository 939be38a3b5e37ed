import { parseMission } from '../../src/xml/parse-mission.js';

/** A node and all below it on one line, such as `Sequence(Wait[s=1] Go)`. */
export function outline({ type, attributes, children }) {
  const ports = attributes.map(({ name, value }) => `${name}=${value}`).join(' ');
  return `${type}${ports && `[${ports}]`}${children.length > 0 ? `(${children.map(outline).join(' ')})` : ''}`;
}

/** A file whose main tree is `body`, marked with `format` if one is given. */
export function missionXml(body, { format = undefined, rest = '' } = {}) {
  const mark = format ? ` BTCPP_format="${format}"` : '';
  return `<root${mark} main_tree_to_execute="Main"><BehaviorTree ID="Main">${body}</BehaviorTree>${rest}</root>`;
}

export function readBody(body, { format = undefined, rest = '', ...options } = {}) {
  const { trees, warnings } = parseMission(missionXml(body, { format, rest }), options);
  return { outline: outline(trees[0].root), format: trees[0].format, warnings };
}
