import { expect, it } from 'vitest';
import { Proxies } from '../../src/sources/http/proxies.js';

const PROXY = 'http://proxy.test:3128';

it.each([
  ['https://a.test', '', true],
  ['https://a.test', '*', false],
  ['https://a.test', 'b.test, A.test', false],
  ['https://x.a.test', 'a.test', false],
  ['https://x.a.test.', '*.a.test', false],
  ['https://xa.test', '.a.test', true],
  ['https://a.test', 'a.test:443', false],
  ['https://a.test:8443', 'a.test:443', true],
  ['https://198.51.100.7', '198.51.100.0/24', false],
  ['https://198.51.101.7', '198.51.100.0/24', true],
  ['https://[2001:db8::1]', '2001:db8::/32', false],
  ['https://[2001:db8::1]', '[2001:db8::1]:443', false],
  ['https://a.test', '<local>,/,10.0.0.0/99', true],
  ['https://localhost:4000', '', false],
  ['https://127.8.0.1', '', false],
  ['https://[::1]', '', false],
  ['https://0.0.0.0', '', false],
  ['http://a.test', '', false],
])('with HTTPS_PROXY, %s beside NO_PROXY=%s is proxied: %s', (origin, NO_PROXY, isProxied) => {
  expect(new Proxies({ HTTPS_PROXY: PROXY, NO_PROXY }).proxyFor(origin)).toBe(isProxied ? PROXY : undefined);
});

it('takes lower-case names, a proxy without a scheme, and HTTP_PROXY for https too', () => {
  expect(new Proxies({ http_proxy: 'proxy.test:3128' }).proxyFor('https://a.test')).toBe(PROXY);
});

it('refuses what is no proxy, without showing it', () => {
  expect(() => new Proxies({ HTTPS_PROXY: 'ftp://ann:secret@proxy.test' })).toThrow(/^HTTPS_PROXY expects(?!.*secret)/);
});
