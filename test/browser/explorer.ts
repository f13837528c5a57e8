// Opens the built explorer in Chromium: npm run build && npm run test:browser [-- --screenshot FILE]
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { parseArgs } from 'node:util';
import type { Page } from 'playwright-core';
import { launchChromium } from './chromium.js';

const ROOT = join(import.meta.dirname, '../..');
const DEMO_LOGIN = btoa('demo:demo');

const { screenshot } = parseArgs({ options: { screenshot: { type: 'string' } } }).values;
const browser = await launchChromium();
const gateway = spawn(process.execPath, [join(ROOT, 'dist/cli/main.js'), 'serve', '--port', '0'], {
  stdio: ['ignore', 'pipe', 'inherit'],
});

try {
  const url = await announcedUrl(gateway.stdout);
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  const problems = watchForProblems(page, new URL(url).origin);

  await page.goto(url);
  await showsEveryExample(page);
  await runsTheFirstExample(page);
  if (screenshot) await page.screenshot({ path: screenshot });
  await hasTheHeadersOnAnotherTab(page);
  await completesFromTheSchema(page);
  await storesNothing(page);
  assert.deepEqual(problems, []);
  console.log('The explorer works.');
} finally {
  gateway.kill();
  await browser.close();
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
  page.context().on('request', (request) => {
    const url = new URL(request.url());
    if (url.protocol !== 'data:' && url.origin !== origin) problems.push(`another origin: ${url}`);
  });
  return problems;
}

async function showsEveryExample(page: Page) {
  await page.getByText(DEMO_LOGIN).first().waitFor();
  const titles = await page.locator('.graphiql-tab-button').allInnerTexts();
  assert.equal(titles.length, readdirSync(join(ROOT, 'schema/examples')).length);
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

async function hasTheHeadersOnAnotherTab(page: Page) {
  await page.locator('.graphiql-tab-button', { hasText: 'Folder' }).click();
  await run(page);
  await inResult(page, '"Counterparty"').waitFor();
}

async function completesFromTheSchema(page: Page) {
  await page.locator('.graphiql-query-editor .monaco-editor').first().click();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.type('{ entryBy', { delay: 50 });
  await page.locator('.suggest-widget').getByText('entryByPath').first().waitFor();
}

async function storesNothing(page: Page) {
  const { cookies, origins } = await page.context().storageState();
  assert.deepEqual([...cookies, ...origins.flatMap(({ localStorage }) => localStorage)], []);
}

function run(page: Page) {
  return page.getByRole('button', { name: /^Run/ }).first().click();
}

function inResult(page: Page, text: string) {
  return page.locator('.result-window').getByText(text).first();
}
