import type { RunNode } from '../../store/records.js';
import { Status } from './status.js';

export function NodeHeading({ node: { name, type, position }, status }: { node: RunNode; status: string }) {
  return (
    <div class="node-heading">
      <b>{name}</b>
      <Status of={status} />
      <small>{`${type} · ${position.file.split(/[\\/]/).at(-1)}:${position.line}`}</small>
    </div>
  );
}
