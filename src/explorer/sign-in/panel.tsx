import { Button, PanelHeader, type GraphiQLPlugin } from '@graphiql/react';
import { useState, type ReactNode } from 'react';
import { settings } from '../settings.js';
import { useSharedMap } from '../shared-map.js';
import { ClientKeyForm, SourceForms, type Attempt } from './forms.js';
import { CLIENT_HEADER, headerOf, logins, signOut } from './logins.js';

export const SIGN_IN_PLUGIN: GraphiQLPlugin = { title: 'Sign-in', icon: PersonIcon, content: SignInPanel };

function SignInPanel(): ReactNode {
  return (
    <div className="sign-in">
      <PanelHeader title="Sign-in" subtitle="For every tab, until you reload the page." />
      {settings.sources.map((source) => (
        <Account key={source.id} title={source.id} header={headerOf(source.id)}>
          {(attempt) => <SourceForms source={source} attempt={attempt} />}
        </Account>
      ))}
      {settings.hasClients && (
        <Account title="Client key" header={CLIENT_HEADER}>
          {(attempt) => <ClientKeyForm attempt={attempt} />}
        </Account>
      )}
    </div>
  );
}

interface AccountProps {
  title: string;
  header: string;
  children: (attempt: Attempt) => ReactNode;
}

function Account({ title, header, children: forms }: AccountProps): ReactNode {
  const login = useSharedMap(logins).get(header);
  const [failure, setFailure] = useState<string>();
  const attempt: Attempt = async (step) => {
    setFailure(undefined);
    try {
      await step();
    } catch (error) {
      setFailure((error as Error).message);
    }
  };
  const problem = failure ?? login?.problem;
  return (
    <section aria-label={title}>
      <h3>{title}</h3>
      {login && (
        <div className="login">
          <span className={login.problem ? '' : 'good'}>
            {login.problem ? 'Was signed' : 'Signed'} in {login.how}
          </span>
          <Button type="button" onClick={() => void attempt(() => signOut(header, login))}>
            Sign out
          </Button>
        </div>
      )}
      {(!login || login.problem) && forms(attempt)}
      {problem && <p role="alert">{problem}</p>}
    </section>
  );
}

function PersonIcon(): ReactNode {
  return (
    <svg height="1em" viewBox="0 0 20 20" fill="none" stroke="currentColor" strokeWidth="1.4" aria-hidden>
      <circle cx="10" cy="6" r="3.8" />
      <path d="M2.5 18.5a7.5 6.5 0 0 1 15 0z" strokeLinejoin="round" />
    </svg>
  );
}
