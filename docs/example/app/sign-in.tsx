import { useMutation } from '@apollo/client/react';
import { useState, type SubmitEvent } from 'react';
import { detailsOf, type Tokens } from './client.js';
import { Problem } from './display.js';
import { SignInDocument } from './generated.js';

const REFUSED = { message: 'That user name and password were not accepted.' };

export function SignIn({ onSignedIn }: { onSignedIn: (username: string, tokens: Tokens) => void }) {
  const [username, setUsername] = useState('');
  const [password, setPassword] = useState('');
  const [signIn, { loading, error }] = useMutation(SignInDocument, { fetchPolicy: 'no-cache', errorPolicy: 'all' });

  async function submit(event: SubmitEvent) {
    event.preventDefault();
    const { data } = await signIn({ variables: { username, password } });
    if (data?.archive && data.works) onSignedIn(username, { archive: data.archive.token, works: data.works.token });
  }

  return (
    <form className="card sign-in" onSubmit={submit}>
      <label>
        User name
        <input required autoComplete="username" value={username} onChange={(e) => setUsername(e.target.value)} />
      </label>
      <label>
        Password
        <input required type="password" value={password} onChange={(e) => setPassword(e.target.value)} />
      </label>
      <button disabled={loading}>Sign in</button>
      <Problem error={detailsOf(error, 'UNAUTHENTICATED') ? REFUSED : error} />
    </form>
  );
}
