import { isCall, typeOf } from '../../../xml/edit/outline.js';
import { setAttribute } from '../../../xml/edit/tree-edits.js';
import { attributeValue, type XmlElement } from '../../../xml/element.js';
import type { KeyEntry, PortEntry } from '../../drafts/answers.js';
import { Card, Empty } from '../parts.js';
import type { Editing } from './editing.js';
import { idOfKey, KeyUses } from './keys.js';
import { valuesFor } from './suggestions.js';

interface Props {
  readonly editing: Editing;
  readonly chosenKey: KeyEntry | undefined;
  onKey(key: string | undefined): void;
}

const optional = (name: string, type: string, description: string, choices?: string[]): PortEntry => ({
  ...{ name, type, description, choices },
  direction: 'input',
  required: false,
});

const NAME = optional('name', 'text', '');
const AUTOREMAP = optional('_autoremap', 'boolean', "Shares the caller's keys, but for those that begin with _.");
const SCRIPTS = Object.entries({
  _skipIf: 'Skips the node if this is true.',
  _successIf: 'Succeeds without running it if this is true.',
  _failureIf: 'Fails without running it if this is true.',
  _while: 'Halts and skips it as soon as this is false.',
  _onSuccess: 'Runs when it has succeeded.',
  _onFailure: 'Runs when it has failed.',
  _onHalted: 'Runs when it is halted.',
  _post: 'Runs when it has succeeded or failed.',
}).map(([name, description]) => optional(name, 'script', description));
const DIRECTIONS = { input: '', output: 'writes ', inout: 'reads and writes ' };

function PortField({ editing, chosenKey, onKey, node, port }: Props & { node: XmlElement; port: PortEntry }) {
  const { name, type, direction, required, description } = port;
  const value = attributeValue(node, name) ?? '';
  const isHere = ({ attribute, position }: KeyEntry['uses'][number]) =>
    attribute === name && editing.elementAt(position) === node;
  const key = editing.description.keys.find(({ uses }) => uses.some(isHere));
  const field = {
    id: `port-${name}`,
    value,
    placeholder: port.default,
    spellcheck: false,
    autocomplete: 'off',
    'aria-required': required,
    onFocus: () => onKey(key && idOfKey(key)),
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      editing.edit((outline) => setAttribute(outline, node, name, currentTarget.value || undefined), true),
  };
  return (
    <div class="field port">
      <div class="row">
        <label for={field.id} class="grow">
          {name}
        </label>
        <small>{port !== NAME && `${DIRECTIONS[direction]}${type}${required ? ', required' : ''}`}</small>
      </div>
      {type === 'script' || value.includes('\n') ? (
        <textarea {...field} rows={value.split('\n').length} />
      ) : (
        <input {...field} list={`${field.id}-values`} />
      )}
      <datalist id={`${field.id}-values`}>
        {port !== NAME && valuesFor(port, editing.description).map((each) => <option key={each} value={each} />)}
      </datalist>
      {description && <small>{description.replaceAll('`', '')}</small>}
      {key && key === chosenKey && <KeyUses editing={editing} entry={key} />}
    </div>
  );
}

/** The fields of the chosen node. Each keystroke is an edit of the text. */
export function NodeForm(props: Props) {
  const { chosen: node, drawing, palette, findings, text } = props.editing;
  if (!node || !drawing || node === drawing.tree) {
    return (
      <Card title="Node" name="node-form">
        <Empty>
          {text.isReadable
            ? 'Choose a node to set its ports. Press A in the tree to add one.'
            : 'Mend the XML first. The drawing is of its last readable text.'}
        </Empty>
      </Card>
    );
  }
  const entry = palette.entryOf(node);
  const isNew = drawing.outline.format === 4;
  const known = [NAME, ...(entry?.ports ?? []), ...(isNew && isCall(node) ? [AUTOREMAP] : [])];
  const others = node.attributes
    .filter(({ name }) => name !== 'ID' && ![...known, ...SCRIPTS].some((port) => port.name === name))
    .map(({ name }) => optional(name, 'any', ''));
  const fieldOf = (port: PortEntry) => <PortField key={port.name} {...props} node={node} port={port} />;
  const backToTree = ({ key }: KeyboardEvent) =>
    key === 'Escape' && document.querySelector<HTMLElement>('.editor [role=tree]')?.focus();
  return (
    <Card title="Node" name="node-form" tools={<b>{typeOf(node)}</b>}>
      <fieldset class="padded" key={text.uidOf(node)} onKeyDown={backToTree}>
        {entry?.description && <p class="muted">{entry.description.replaceAll('`', '')}</p>}
        {[...known, ...others].map(fieldOf)}
        {isNew && (
          <details
            ref={(details) =>
              void (
                details &&
                SCRIPTS.some(({ name }) => attributeValue(node, name)) &&
                details.setAttribute('open', '')
              )
            }
          >
            <summary>Scripts before and after</summary>
            <div class="scripts">{SCRIPTS.map(fieldOf)}</div>
          </details>
        )}
      </fieldset>
      <div class="findings">
        {findings.get(text.uidOf(node))?.map(({ severity, message }) => (
          <p key={message} class={`banner ${severity}`}>
            {message}
          </p>
        ))}
      </div>
    </Card>
  );
}
