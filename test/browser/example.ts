// Uses the example app in Chromium: npm run build && npx tsx test/browser/example.ts [--screenshots FOLDER]
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import type { Page } from 'playwright-core';
import { pdf } from '../../src/sandbox/sample/material.js';
import { launchChromium } from './chromium.js';

const ROOT = join(import.meta.dirname, '../..');
const EXAMPLE = join(ROOT, 'docs/example');
const DEMO = `Basic ${btoa('demo:demo')}`;
const HIDDEN_FROM_GUEST = 'Zenith Software';

const { screenshots } = parseArgs({ options: { screenshots: { type: 'string' } } }).values;
const browser = await launchChromium();
const example = spawn(process.execPath, ['--import', 'tsx', join(EXAMPLE, 'start.ts'), '--port', '0'], {
  cwd: ROOT,
  stdio: ['ignore', 'pipe', 'inherit'],
});
process.on('exit', () => example.kill());
const urls = await announcedUrls(example.stdout);

const page = await browser.newPage({ viewport: { width: 1280, height: 850 } });
const invoice = page.getByRole('region', { name: 'Invoice' });
const problems: string[] = [];
watchForProblems(page);

try {
  await page.goto(urls.app);
  await refusesAWrongPassword();
  await signIn('demo');
  const all = await everyInvoice();
  await previewsAPdf();
  await chartsTheLargestVendors(all);
  await pagesInOrder(all);
  await filtersTheGridAndTheChart(all);
  await survivesAConflict();
  await uploadsAndDownloads('Laserfiche, Inbox', 'archive');
  await uploadsAndDownloads('Jamio', 'works');
  await setsATotalInJamio();
  await showsTheNextUserOnlyTheirOwn();
  await asksForASignInOnceATokenIsRefused();
  assert.deepEqual(problems, []);
} catch (error) {
  await shoot('failure');
  console.error(problems);
  throw error;
} finally {
  example.kill();
  await browser.close();
}
// Only now, since starting the example is what generates its types.
execFileSync(join(ROOT, 'node_modules/.bin/tsc'), ['-p', EXAMPLE], { stdio: 'inherit' });
console.log('The example app works.');

async function announcedUrls(output: Readable) {
  let api = '';
  for await (const line of createInterface(output)) {
    api = /^API and explorer: (\S+)/.exec(line)?.[1] ?? api;
    const app = /^App: (\S+)/.exec(line)?.[1];
    if (app) return { api, app };
  }
  throw new Error('The example ended without saying where it listens. Has the gateway been built?');
}

function watchForProblems(page: Page) {
  page.setDefaultTimeout(20_000);
  page.on('pageerror', (error) => problems.push(`uncaught: ${error.message}`));
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) problems.push(`console: ${message.text()}`);
  });
}

/** Asks the gateway directly, as a colleague at another desk would. */
async function ask(query: string, variables?: object) {
  const response = await fetch(urls.api, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'x-auth-archive': DEMO, 'x-auth-works': DEMO },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = await response.json();
  assert.equal(errors, undefined);
  return data;
}

interface Row {
  vendor: string | null;
  cents: number;
}

/** Unsorted and unfiltered, so that what the app should show is worked out here. */
async function everyInvoice(): Promise<Row[]> {
  const rows = [];
  for (let after = null, hasNextPage = true; hasNextPage;) {
    const { invoices } = await ask(
      'query ($after: String) { invoices(first: 100, after: $after) { nodes { vendor total } pageInfo { hasNextPage endCursor } } }',
      { after },
    );
    rows.push(...invoices.nodes);
    ({ hasNextPage, endCursor: after } = invoices.pageInfo);
  }
  return rows.map(({ vendor, total }) => ({ vendor, cents: Math.round(total * 100) }));
}

async function eventually(read: () => Promise<unknown>, expected: unknown) {
  for (const end = Date.now() + 20_000; ; await setTimeout(50)) {
    try {
      return assert.deepEqual(await read(), expected);
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

function column(number: number) {
  return page.locator(`tbody td:nth-child(${number})`).allInnerTexts();
}

function centsIn(text: string) {
  return Number(text.replace(/[,.]/g, ''));
}

async function totalsShown() {
  return (await column(5)).map(centsIn);
}

async function bars() {
  return (await page.locator('.chart span:last-child').allInnerTexts()).map(centsIn);
}

function press(name: string | RegExp) {
  return page.getByRole('button', { name, exact: true }).click();
}

async function shoot(name: string) {
  if (!screenshots) return;
  await setTimeout(1500);
  await page.screenshot({ path: join(screenshots, `${name}.png`) });
}

async function signIn(username: string, password = username) {
  await page.getByLabel('User name').fill(username);
  await page.getByLabel('Password').fill(password);
  await press('Sign in');
}

async function filter(vendor: string, least = '') {
  await page.getByLabel('Vendor contains').fill(vendor);
  await page.getByLabel('Total at least').fill(least);
  await press('Filter');
}

async function refusesAWrongPassword() {
  await signIn('demo', 'wrong');
  assert.match(await page.getByRole('alert').innerText(), /not accepted/);
  await shoot('sign-in');
}

async function previewsAPdf() {
  const shown = page.waitForResponse((response) => response.url().includes('/files/'));
  await page.getByRole('button', { name: /^INV-/ }).first().click();
  const headers = (await shown).headers();
  assert.equal(headers['content-type'], 'application/pdf');
  assert.match(headers['content-disposition']!, /^inline/);
  // Chromium's viewer is an extension, whose frame appears only when the PDF is let in.
  await eventually(async () => page.frames().some((frame) => frame.url().startsWith('chrome-extension:')), true);
  await shoot('app');
}

async function chartsTheLargestVendors(all: Row[]) {
  const sums = new Map<string | undefined, number>();
  for (const { vendor, cents } of all) sums.set(vendor?.toLowerCase(), (sums.get(vendor?.toLowerCase()) ?? 0) + cents);
  assert.ok(sums.size > 10);
  await eventually(bars, [...sums.values()].sort((a, b) => b - a).slice(0, 10));
}

async function pagesInOrder(all: Row[]) {
  const largestFirst = all.map(({ cents }) => cents).sort((a, b) => b - a);
  await page.getByText(`${all.length} found`).waitFor();
  await eventually(totalsShown, largestFirst.slice(0, 10));
  await press('Next');
  await eventually(totalsShown, largestFirst.slice(10, 20));
  await press('Next');
  await eventually(totalsShown, largestFirst.slice(20, 30));
  await press('Previous');
  await eventually(totalsShown, largestFirst.slice(10, 20));
}

async function filtersTheGridAndTheChart(all: Row[]) {
  const matching = all.filter(({ vendor, cents }) => vendor === "O'Neill Printing" && cents >= 200_050);
  const smallestFirst = matching.map(({ cents }) => cents).sort((a, b) => a - b);
  assert.ok(matching.length > 10);
  await filter("o'neill", '2000.50');
  await page.getByText(`${matching.length} found`).waitFor();
  await press('Next');
  await press('Total');
  await eventually(totalsShown, smallestFirst.slice(0, 10));
  await eventually(bars, [smallestFirst.reduce((sum, cents) => sum + cents)]);
}

async function survivesAConflict() {
  const stored = async () => (await ask('{ invoice(id: "archive:20") { vendor due } }')).invoice;
  const { entry } = await ask('{ entry(id: "archive:20") { name } }');
  await ask('mutation { updateInvoice(id: "archive:20", set: { vendor: "Disputed" }) { id } }');
  await filter('Disputed');
  await press(entry.name);
  await invoice.getByLabel('Vendor').fill('Disputed by me');
  assert.ok(await invoice.getByLabel('Total').isDisabled(), 'Laserfiche computes the total.');

  await ask(
    'mutation { updateInvoice(id: "archive:20", set: { vendor: "Disputed by you", due: "2030-01-31" }) { id } }',
  );
  await press('Save');
  assert.match(await invoice.getByRole('alert').innerText(), /vendor is now Disputed by you/);
  assert.equal((await stored()).vendor, 'Disputed by you');
  await shoot('conflict');

  await press('Save');
  await eventually(stored, { vendor: 'Disputed by me', due: '2030-01-31' });
  await eventually(() => column(3), ['Disputed by me']);
  await page.getByRole('region', { name: 'Totals' }).getByText('Disputed by me').waitFor();
}

async function uploadsAndDownloads(place: string, source: string) {
  const vendor = `Uploaded to ${source}`;
  const file = { name: `più ${source}.pdf`, mimeType: 'application/pdf', buffer: Buffer.from(pdf(vendor)) };
  await filter(vendor);
  await page.getByText(/^0 found/).waitFor();
  const upload = page.getByRole('region', { name: 'Upload' });
  await upload.getByLabel('File').setInputFiles(file);
  await upload.getByLabel('Vendor').fill(vendor);
  await upload.getByLabel('Keep it in').selectOption({ label: place });
  await press('Upload');
  await eventually(() => column(2), [source]);

  const [download] = await Promise.all([page.waitForEvent('download'), press(`Download ${file.name}`)]);
  assert.deepEqual(readFileSync(await download.path()), file.buffer);
}

async function setsATotalInJamio() {
  await invoice.getByLabel('Total').fill('1234.50');
  await press('Save');
  await eventually(totalsShown, [123_450]);
}

async function showsTheNextUserOnlyTheirOwn() {
  const hiddenInArchive = async () => (await column(2)).includes('archive');
  await filter(HIDDEN_FROM_GUEST);
  await eventually(async () => [...new Set(await column(3))], [HIDDEN_FROM_GUEST]);
  assert.ok(await hiddenInArchive());
  await press('Sign out demo');

  await signIn('guest');
  await page.getByRole('button', { name: /^INV-/ }).first().click();
  await invoice.getByLabel('Vendor').fill('Not allowed');
  await press('Save');
  assert.match(await invoice.getByRole('alert').innerText(), /denied/i);

  // The same filter and order as before, which a cache that was kept would answer.
  await press('Total');
  await filter(HIDDEN_FROM_GUEST);
  await eventually(async () => (await column(3)).every((vendor) => vendor === HIDDEN_FROM_GUEST), true);
  await page.locator('table[aria-busy=false]').waitFor();
  assert.ok(!(await hiddenInArchive()));
}

async function asksForASignInOnceATokenIsRefused() {
  await page.route(urls.api, (route) =>
    route.continue({ headers: { ...route.request().headers(), 'x-auth-archive': 'Bearer expired' } }),
  );
  await filter('Acme');
  await page.getByLabel('Password').waitFor();
}
