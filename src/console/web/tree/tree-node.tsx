import { Component } from 'preact';
import { MARKS, type Mark } from '../../protocol.js';
import { lookOf, shapeOf } from '../status.js';
import { NODE_HEIGHT, type Placed, TEXT_LEFT } from './layout.js';

/** A sign on a node's corner, and what it stands for. */
export interface Badge {
  /** The class that gives its colour. */
  readonly look: string;
  readonly sign: string;
  readonly text: string;
}

interface Props {
  readonly placed: Placed;
  readonly mark: Mark;
  readonly isPaused: boolean;
  readonly isOff: boolean;
  readonly badge: Badge | undefined;
  readonly isSelected: boolean;
  readonly hasBreakpoint: boolean;
  readonly isStop: boolean;
  readonly forced: string | undefined;
}

/** One node. It is drawn again only when something about it has changed. */
export class TreeNode extends Component<Props> {
  override shouldComponentUpdate(next: Props): boolean {
    return (Object.keys(next) as (keyof Props)[]).some((key) => next[key] !== this.props[key]);
  }

  override render({ placed, mark, isPaused, isOff, badge, isSelected, hasBreakpoint, isStop, forced }: Props) {
    const { node, x, y, width, title, subtitle, hasChildren, children } = placed;
    const rests = isPaused && mark === 'R';
    const look = isStop || rests ? 'paused' : lookOf(MARKS[mark]);
    const notes = [
      node.name,
      isStop ? 'stopped here' : MARKS[mark],
      hasBreakpoint && 'breakpoint',
      forced && `forced to ${forced}`,
    ];
    const half = NODE_HEIGHT / 2;
    return (
      <g
        id={`node-${node.uid}`}
        data-uid={node.uid}
        class={`node ${look} ${node.kind} ${isOff ? 'off' : ''}`}
        transform={`translate(${x} ${y})`}
        role="treeitem"
        aria-label={notes.filter(Boolean).join(', ')}
        aria-description={
          [rests && 'paused', isOff && 'switched off', badge?.text].filter(Boolean).join(', ') || undefined
        }
        aria-level={placed.depth + 1}
        aria-selected={isSelected}
        aria-expanded={hasChildren ? children.length > 0 : undefined}
      >
        <title>{`${node.name} (${node.type})${badge ? `\n${badge.text}` : ''}`}</title>
        {isSelected && (
          <rect
            class="ring"
            x={-3}
            y={-half - 3}
            width={width + 6}
            height={NODE_HEIGHT + 6}
            rx={node.kind === 'condition' ? half + 3 : 9}
          />
        )}
        <rect class="box" y={-half} width={width} height={NODE_HEIGHT} rx={node.kind === 'condition' ? half : 6} />
        <path class="shape" d={shapeOf(look)} transform="translate(9 -8)" />
        <text class="title" x={TEXT_LEFT} y={subtitle ? -2 : 4}>
          {title}
        </text>
        <text class="subtitle" x={TEXT_LEFT} y={11}>
          {subtitle}
        </text>
        {hasBreakpoint && <circle class="breakpoint" cx={1} cy={1 - half} r={6} />}
        {forced && <path class={`forced ${lookOf(forced)}`} d={`M${width - 14} ${-half - 7}l7 7l-7 7l-7-7z`} />}
        {badge && (
          <g class={`badge ${badge.look}`} transform={`translate(${width - 12} ${-half})`}>
            <circle r={8.5} />
            <text y={3.5}>{badge.sign}</text>
          </g>
        )}
        {hasChildren && (
          <g class="fold" transform={`translate(${width} 0)`}>
            <circle r={7} />
            <path d={children.length > 0 ? 'M-3 0h6' : 'M-3 0h6M0-3v6'} />
          </g>
        )}
      </g>
    );
  }
}
