import { Button, SegmentedControl } from '@graphiql/react';
import { useState, type ReactNode } from 'react';
import type { SourceInfo } from '../settings.js';
import { redirectUri, signInInBrowser } from './code-flow.js';
import { CLIENT_HEADER, headerOf, keepToken, signInWithPassword } from './logins.js';

/** Runs a step, and shows its failure. */
export type Attempt = (step: () => void | Promise<void>) => Promise<void>;

const WAYS = [
  { label: 'Password', needs: 'PASSWORD_SIGN_IN', Form: PasswordForm },
  { label: 'Browser', needs: 'CODE_SIGN_IN', Form: BrowserForm },
  { label: 'Token', Form: TokenForm },
];

interface FormProps {
  source: string;
  attempt: Attempt;
}

export function SourceForms({ source, attempt }: { source: SourceInfo; attempt: Attempt }): ReactNode {
  const ways = WAYS.filter(({ needs }) => !needs || source.capabilities.includes(needs));
  const [chosen, choose] = useState(ways[0]?.label ?? '');
  const Form = ways.find(({ label }) => label === chosen)?.Form ?? TokenForm;
  const options = ways.map(({ label }) => ({ label, value: label }));
  return (
    <>
      {ways.length > 1 && <SegmentedControl ariaLabel="Way in" options={options} value={chosen} onChange={choose} />}
      <Form source={source.id} attempt={attempt} />
    </>
  );
}

export function ClientKeyForm({ attempt }: { attempt: Attempt }): ReactNode {
  return (
    <Fields onSubmit={(typed) => attempt(() => keepToken(CLIENT_HEADER, 'with a key', typed('key')))}>
      <Field name="key" label="Key" type="password" />
      <p className="hint">For the sources that you have not signed in to.</p>
    </Fields>
  );
}

function PasswordForm({ source, attempt }: FormProps): ReactNode {
  return (
    <Fields onSubmit={(typed) => attempt(() => signInWithPassword(source, typed('username'), typed('password')))}>
      <Field name="username" label="User name" type="text" />
      <Field name="password" label="Password" type="password" />
    </Fields>
  );
}

function TokenForm({ source, attempt }: FormProps): ReactNode {
  return (
    <Fields onSubmit={(typed) => attempt(() => keepToken(headerOf(source), 'with a token', typed('token')))}>
      <Field name="token" label="Access token" type="password" />
    </Fields>
  );
}

/** The button stays on: nothing says for sure that the user has closed the window. */
function BrowserForm({ source, attempt }: FormProps): ReactNode {
  return (
    <>
      <p className="hint">The server has to allow the redirect URI {redirectUri}</p>
      <Button type="button" variant="primary" onClick={() => void attempt(() => signInInBrowser(source))}>
        Sign in
      </Button>
    </>
  );
}

interface FieldsProps {
  onSubmit: (typed: (name: string) => string) => Promise<void>;
  children: ReactNode;
}

/** Accounts lock, so a second click does not send a password again. */
function Fields({ onSubmit, children }: FieldsProps): ReactNode {
  const [isBusy, setBusy] = useState(false);
  const submit = async (form: HTMLFormElement): Promise<void> => {
    const typed = new FormData(form);
    for (const input of form.querySelectorAll<HTMLInputElement>('[type=password]')) input.value = '';
    setBusy(true);
    await onSubmit((name) => typed.get(name) as string);
    setBusy(false);
  };
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        void submit(event.currentTarget);
      }}
    >
      {children}
      <Button type="submit" variant="primary" disabled={isBusy}>
        Sign in
      </Button>
    </form>
  );
}

function Field({ name, label, type }: { name: string; label: string; type: string }): ReactNode {
  const isRequired = name !== 'password';
  return (
    <input name={name} type={type} aria-label={label} placeholder={label} autoComplete="off" required={isRequired} />
  );
}
