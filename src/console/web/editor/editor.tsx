import { api } from '../api.js';
import { useAnswer } from '../hooks.js';
import type { PageProps } from '../page.js';
import { Empty } from '../parts.js';
import { Draft } from './draft.js';

const FIRST_TEXT = `<root BTCPP_format="4" main_tree_to_execute="Main">
  <BehaviorTree ID="Main">
    <Sequence>
      <NavigateToPose name="there" goal="2;0;0"/>
      <NavigateToPose name="and_back" goal="0;0;0"/>
    </Sequence>
  </BehaviorTree>
</root>
`;

export function Editor({ site, live, address: { subject: name } }: PageProps) {
  const { answer, problem } = useAnswer<{ xml?: string }>(name && api`library/${name}`);
  const saved = name === undefined ? FIRST_TEXT : answer?.xml;
  const library = live.library?.missions.map((each) => each.name) ?? [];
  return (
    <div class="split">
      <aside aria-label="Library">
        <a class="button primary" href="#/editor">
          New mission
        </a>
        <section>
          <h2>Library</h2>
          {library.map((each) => (
            <a key={each} class="item plain" href={`#/editor/${encodeURIComponent(each)}`} aria-current={each === name}>
              <b>{each}</b>
            </a>
          ))}
        </section>
      </aside>
      <main>
        {saved === undefined ? (
          <Empty>{problem ?? (answer && 'This mission was saved without its XML.')}</Empty>
        ) : (
          <Draft key={name} site={site} name={name} saved={saved} library={library} />
        )}
      </main>
    </div>
  );
}
