import type { ApolloClient } from '@apollo/client';
import { ApolloProvider } from '@apollo/client/react';
import { useState } from 'react';
import { createRoot } from 'react-dom/client';
import { createClient, type Tokens } from './client.js';
import { SignOutDocument } from './generated.js';
import { Invoices } from './invoices.js';
import { SignIn } from './sign-in.js';

const anonymous = createClient({});

function App() {
  const [session, setSession] = useState<{ username: string; client: ApolloClient }>();

  function begin(username: string, tokens: Tokens) {
    const client = createClient(tokens, () => setSession((now) => (now?.client === client ? undefined : now)));
    setSession({ username, client });
  }

  function end(client: ApolloClient) {
    setSession(undefined);
    client.mutate({ mutation: SignOutDocument }).catch(console.warn);
  }

  return (
    <ApolloProvider client={session?.client ?? anonymous}>
      <header>
        <h1>Invoices</h1>
        {session && <button onClick={() => end(session.client)}>Sign out {session.username}</button>}
      </header>
      {session ? <Invoices /> : <SignIn onSignedIn={begin} />}
    </ApolloProvider>
  );
}

createRoot(document.getElementById('root')!).render(<App />);
