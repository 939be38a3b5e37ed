import { render } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { pause, RequestError } from '../client/connection.js';
import type { SiteInfo } from '../protocol.js';
import { causeOf, hasToken, host, signIn, signInByLink } from './api.js';
import { Empty, Field } from './parts.js';
import { Shell } from './shell.js';
import './styles/base.css';
import './styles/layout.css';
import './styles/drawings.css';
import './styles/editor.css';

function SignIn({ isWrong, onToken }: { isWrong: boolean; onToken(token: string): void }) {
  const submit = (event: SubmitEvent) => {
    event.preventDefault();
    onToken(String(new FormData(event.target as HTMLFormElement).get('token')).trim());
  };
  return (
    <form class="card sign-in" onSubmit={submit}>
      <h1 class="brand">
        <img src="icon.svg" alt="" /> missiontree
      </h1>
      <Field label="Token" hint="The person who set up this robot has it.">
        <input name="token" type="password" required pattern="\s*[!-~]+\s*" autocomplete="current-password" autofocus />
      </Field>
      {isWrong && (
        <p class="banner failure" role="alert">
          The host does not know this token.
        </p>
      )}
      <button type="submit" class="primary">
        Sign in
      </button>
    </form>
  );
}

function App() {
  const [access, setAccess] = useState<SiteInfo | RequestError>();
  async function enter(): Promise<void> {
    const answer = await host()
      .call<SiteInfo>('GET', 'api/info')
      .catch((error: RequestError) => error);
    setAccess((before) => (answer instanceof RequestError && answer.isPassing ? (before ?? answer) : answer));
    if (answer instanceof RequestError && answer.isPassing) await pause(1000).then(enter);
  }
  useLayoutEffect(() => {
    signInByLink();
    void enter();
    addEventListener('hashchange', () => signInByLink() && enter());
  }, []);
  if (!access) return null;
  if (!(access instanceof RequestError)) return <Shell site={access} onDoubt={enter} />;
  if (access.status !== 401) return <Empty title="The host cannot be used">{causeOf(access)}</Empty>;
  const onToken = (token: string) => {
    signIn(token);
    void enter();
  };
  return <SignIn isWrong={hasToken()} onToken={onToken} />;
}

render(<App />, document.body);
