// Opens the built explorer in Chromium: npm run build && npm run test:browser [-- --screenshot FILE]
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import type { Page } from 'playwright-core';
import type * as Package from '../../src/index.js';
import { launchChromium } from './chromium.js';

const ROOT = join(import.meta.dirname, '../..');
const built: typeof Package = await import(pathToFileURL(join(ROOT, 'dist/index.js')).href);

const { screenshot } = parseArgs({ options: { screenshot: { type: 'string' } } }).values;
const browser = await launchChromium();
const command = spawn(process.execPath, [join(ROOT, 'dist/cli/main.js'), 'serve', '--port', '0'], {
  stdio: ['ignore', 'pipe', 'inherit'],
});

const sandbox = await built.startSandbox({ entries: 0 });
const gateway = await built.startGateway(sandbox.config, { port: 0, log: { write() {} } });

try {
  await onPage(await announcedUrl(command.stdout), async (page) => {
    await showsEveryExample(page);
    await runsTheFirstExample(page);
    await isSignedInOnAnotherTab(page);
    await completesFromTheSchema(page);
    await loadsCompressedAndThenFromTheCache(page);
  });
  await onPage(`${gateway.url}/graphql`, async (page) => {
    await asksForASignIn(page);
    await signsInAsTwoUsersInTurn(page);
    await listsTheUpstreamCalls(page);
    if (screenshot) await page.screenshot({ path: screenshot });
    await uploadsAndDownloads(page);
    await signsInByToken(page);
    await signsInThroughTheBrowser(page);
  });
  console.log('The explorer works.');
} finally {
  command.kill();
  await browser.close();
  await gateway.close();
  await sandbox.close();
}

async function onPage(url: string, steps: (page: Page) => Promise<void>) {
  const page = await browser.newPage({ viewport: { width: 1520, height: 860 } });
  const problems = watchForProblems(page, new URL(url).origin);
  await page.goto(url);
  await page.getByText(/\d+ types/).waitFor();
  await steps(page);
  await storesNothing(page);
  assert.deepEqual(problems, []);
  await page.close();
}

async function announcedUrl(output: Readable) {
  for await (const line of createInterface(output)) {
    const url = /^API and explorer: (\S+)/.exec(line)?.[1];
    if (url) return url;
  }
  throw new Error('The gateway ended without saying where it listens. Has it been built?');
}

function watchForProblems(page: Page, origin: string) {
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(`uncaught: ${error.message}`));
  page.on('console', (message) => {
    if (message.type() === 'error') problems.push(`console: ${message.text()} (${message.location().url})`);
  });
  page.on('request', (request) => {
    const url = new URL(request.url());
    if (url.protocol !== 'data:' && url.origin !== origin) problems.push(`another origin: ${url}`);
  });
  return problems;
}

async function showsEveryExample(page: Page) {
  const titles = await page.locator('.graphiql-tab-button').allInnerTexts();
  assert.equal(titles.length, readdirSync(join(ROOT, 'schema/examples')).length + 1);
  assert.equal(titles[0], 'Invoices');
  for (const title of titles) assert.match(title, /^[A-Z]\w+$/);
}

async function runsTheFirstExample(page: Page) {
  await run(page);
  await inResult(page, '"JAMIO"').waitFor();
  // The editor draws only the lines in view, and the first Laserfiche invoice is further down.
  await page.locator('.result-window').hover();
  for (let turns = 0; turns < 30 && !(await inResult(page, '"LASERFICHE"').isVisible()); turns++) {
    await page.mouse.wheel(0, 120);
    await page.evaluate('new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))');
  }
  await inResult(page, '"LASERFICHE"').waitFor();
}

async function isSignedInOnAnotherTab(page: Page) {
  await openTab(page, 'Folder');
  await run(page);
  await inResult(page, '"Counterparty"').waitFor();
}

async function completesFromTheSchema(page: Page) {
  await page.locator('.graphiql-query-editor .monaco-editor').first().click();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.type('{ entryBy', { delay: 50 });
  await page.locator('.suggest-widget').getByText('entryByPath').first().waitFor();
}

async function loadsCompressedAndThenFromTheCache(page: Page) {
  const script = () =>
    page.evaluate<{ transferSize: number; decodedBodySize: number }>(
      "performance.getEntriesByType('resource').find(({ name }) => name.includes('/main.js')).toJSON()",
    );
  const first = await script();
  assert.ok(first.transferSize > 0 && first.transferSize < first.decodedBodySize / 3);
  await page.reload();
  assert.equal((await script()).transferSize, 0);
}

async function asksForASignIn(page: Page) {
  await account(page, 'archive').waitFor();
  const titles = await page.locator('.graphiql-tab-button').allInnerTexts();
  assert.deepEqual(titles.slice(0, 2), ['Invoices', 'HeldRecords']);

  await signIn(page, 'archive', 'demo', 'not it');
  await account(page, 'archive').getByRole('alert').waitFor();
  assert.equal(await account(page, 'archive').getByPlaceholder('Password').inputValue(), '');
}

/** Only demo sees the folder Human Resources. */
async function signsInAsTwoUsersInTurn(page: Page) {
  await openTab(page, 'Folder');
  for (const user of ['guest', 'demo']) {
    await signIn(page, 'archive', user);
    await account(page, 'archive').getByText(`Signed in as ${user}`).waitFor();
    const { headers, text } = await run(page);
    assert.match(headers['x-auth-archive']!, /^Bearer /);
    assert.match(text, /"Inbox"/);
    assert.equal(text.includes('"Human Resources"'), user === 'demo');
    if (user === 'guest') await signOut(page, 'archive');
  }
}

async function listsTheUpstreamCalls(page: Page) {
  await signIn(page, 'works', 'demo');
  await account(page, 'works').getByText('Signed in as demo').waitFor();
  await openTab(page, 'Invoices');
  const { upstreamCalls } = JSON.parse((await run(page)).text).extensions;
  await inResult(page, '"vendor"').waitFor();
  await page.getByText(`${upstreamCalls.length} upstream calls`).click();
  const sources = await page.getByLabel('Upstream calls').locator('td:first-child').allInnerTexts();
  assert.deepEqual(new Set(sources), new Set(['archive', 'works']));
}

async function uploadsAndDownloads(page: Page) {
  const file = { name: 'Perizia n° 7.bin', mimeType: 'application/octet-stream', buffer: randomBytes(300_000) };
  await openTab(page, 'Upload');
  await page.getByLabel('$file').setInputFiles(file);
  // The file stays with its tab, and goes with no other.
  await openTab(page, 'Sources');
  assert.equal((await run(page)).headers['content-type'], 'application/json');
  await openTab(page, 'Upload');
  await run(page);

  const downloading = page.waitForEvent('download');
  await page.getByRole('link', { name: file.name }).click();
  const download = await downloading;
  assert.equal(download.suggestedFilename(), file.name);
  assert.deepEqual(readFileSync(await download.path()), file.buffer);
}

async function signsInByToken(page: Page) {
  await openTab(page, 'Folder');
  const token = (await run(page)).headers['x-auth-archive']!;
  await signOut(page, 'archive');
  const useToken = async (text: string) => {
    await account(page, 'archive').getByText('Token', { exact: true }).click();
    await account(page, 'archive').getByLabel('Access token').fill(text);
    await page.keyboard.press('Enter');
    return (await run(page)).text;
  };
  assert.match(await useToken('stale'), /UNAUTHENTICATED/);
  await account(page, 'archive').getByText('Was signed in with a token').waitFor();
  assert.match(await useToken(token), /"Human Resources"/);
}

async function signsInThroughTheBrowser(page: Page) {
  await signOut(page, 'archive');
  await account(page, 'archive').getByText('Browser', { exact: true }).click();
  const opening = page.waitForEvent('popup');
  await account(page, 'archive').getByRole('button', { name: 'Sign in' }).click();
  const popup = await opening;
  await popup.getByLabel('User name').fill('guest');
  await popup.getByLabel('Password').fill('guest');
  await Promise.all([popup.waitForEvent('close'), popup.getByRole('button', { name: 'Sign in' }).click()]);
  await account(page, 'archive').getByText('Signed in through the browser').waitFor();
  const first = await run(page);
  assert.match(first.text, /"Inbox"/);
  assert.doesNotMatch(first.text, /"Human Resources"/);

  // By the page's clock, the token has now expired.
  await page.clock.setSystemTime(Date.now() + 86_400_000);
  const renewed = await run(page);
  assert.notEqual(renewed.headers['x-auth-archive'], first.headers['x-auth-archive']);
  assert.match(renewed.text, /"Inbox"/);
}

async function storesNothing(page: Page) {
  const { cookies, origins } = await page.context().storageState();
  assert.deepEqual([...cookies, ...origins.flatMap(({ localStorage }) => localStorage)], []);
  assert.equal(await page.evaluate('sessionStorage.length'), 0);
}

/** Runs the open tab, and gives the headers that it sent and the text that it got. */
async function run(page: Page) {
  const answering = page.waitForResponse((response) => 'x-upstream-calls' in response.request().headers());
  await page.getByRole('button', { name: /^Run/ }).first().click();
  const response = await answering;
  return { headers: response.request().headers(), text: await response.text() };
}

function openTab(page: Page, title: string) {
  return page.locator('.graphiql-tab-button', { hasText: new RegExp(`^${title}$`) }).click();
}

function account(page: Page, source: string) {
  return page.getByRole('region', { name: source });
}

async function signIn(page: Page, source: string, username: string, password = username) {
  await account(page, source).getByPlaceholder('User name').fill(username);
  await account(page, source).getByPlaceholder('Password').fill(password);
  await account(page, source).getByRole('button', { name: 'Sign in' }).click();
}

function signOut(page: Page, source: string) {
  return account(page, source).getByRole('button', { name: 'Sign out' }).click();
}

function inResult(page: Page, text: string) {
  return page.locator('.result-window').getByText(text).first();
}
