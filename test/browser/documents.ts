// Shows documents in Chromium, from a page on another origin: npm run test:browser
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import type { Page } from 'playwright-core';
import { startGateway, startSandbox } from '../../src/index.js';
import { pdfOf } from '../../src/sandbox/common/pdf.js';
import { launchChromium } from './chromium.js';

const VIEWER = `<canvas></canvas><script type="module">
  import * as pdfjs from '/pdf.mjs';
  pdfjs.GlobalWorkerOptions.workerSrc = '/pdf.worker.mjs';
  window.showFirstPage = async (url) => {
    const pdf = await pdfjs.getDocument({ url, disableAutoFetch: true, disableStream: true }).promise;
    const page = await pdf.getPage(1);
    const viewport = page.getViewport({ scale: 1 });
    const canvas = Object.assign(document.querySelector('canvas'), { width: viewport.width, height: viewport.height });
    await page.render({ canvas, viewport }).promise;
    const hasInk = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some((value) => value < 99);
    return { pages: pdf.numPages, text: (await page.getTextContent()).items.map(({ str }) => str).join(' '), hasInk };
  };
</script>`;
const SCRIPT = '<script>console.log("stored script ran")</script>';

const site = createServer(({ url = '' }, response) => {
  if (!/^\/pdf(\.worker)?\.mjs$/.test(url))
    return void response.writeHead(200, { 'content-type': 'text/html' }).end(VIEWER);
  const script = readFileSync(createRequire(import.meta.url).resolve(`pdfjs-dist/build${url}`));
  response.writeHead(200, { 'content-type': 'text/javascript' }).end(script);
});
await new Promise<void>((resolve) => site.listen(0, '127.0.0.1', resolve));
const origin = `http://127.0.0.1:${(site.address() as AddressInfo).port}`;
const sandbox = await startSandbox({ entries: 0 });
const gateway = await startGateway(
  { ...sandbox.config, server: { corsOrigins: [origin] } },
  { port: 0, log: { write() {} } },
);
const browser = await launchChromium();
let exports = 0;
sandbox.laserfiche.onCall(({ path }) => void (path.includes('/Export') && exports++));

try {
  const page = await browser.newPage();
  await page.goto(origin);
  await showsALargePdfByRanges(page);
  await showsAnExportedScan(page);
  await showsInFramesAndRunsNothing(page);
  await playsARecording(page);
} finally {
  await browser.close();
  await gateway.close();
  await sandbox.close();
  site.close();
}

async function showsALargePdfByRanges(page: Page) {
  const content = pdfOf(['The first page', 'filler '.repeat(2_500_000), 'The last page']);
  assert.ok(content.length > 20e6);
  const url = (await stored('large.pdf', content)).inlineUrl;
  const ranges: number[] = [];
  page.on(
    'response',
    (response) => response.status() === 206 && ranges.push(Number(response.headers()['content-length'])),
  );
  assert.deepEqual(await firstPageOf(page, url), { pages: 3, text: 'The first page', hasInk: true });
  const bytes = ranges.reduce((sum, size) => sum + size, 0);
  assert.ok(ranges.length > 0 && bytes < 1e6, 'pdf.js did not keep to a few ranges.');
  assert.equal(exports, 1);
  console.log(
    `pdf.js showed page 1 of ${content.length} bytes with ${ranges.length} ranges of ${bytes} bytes, for 1 export.`,
  );
}

async function showsAnExportedScan(page: Page) {
  const { pages, text } = await firstPageOf(page, (await read(25, 'exportUrl(format: PDF)')).exportUrl);
  assert.equal(pages, 3);
  assert.match(text, /^Winter pruning/);
}

async function showsInFramesAndRunsNothing(page: Page) {
  const [downloads, messages] = [[] as string[], [] as string[]];
  page
    .on('download', (download) => downloads.push(download.url()))
    .on('console', (message) => messages.push(message.text()));
  const frame = (url: string) =>
    page.evaluate(`new Promise((onload) => {
      document.body.append(Object.assign(document.createElement('iframe'), { src: ${JSON.stringify(url)}, onload }));
      setTimeout(onload, 3000);
    }).then(() => {})`);

  const pdf = await stored('small.pdf', pdfOf(['In a frame']));
  const viewer = page.waitForEvent('framenavigated', (one) => one.url().startsWith('chrome-extension:'));
  await Promise.all([frame(pdf.inlineUrl), viewer]);
  for (const name of ['page.pdf', 'page.png', 'page.txt', 'page.mp4']) {
    await frame((await stored(name, `<!doctype html>${SCRIPT}`)).inlineUrl);
  }
  assert.deepEqual(downloads, []);
  assert.ok(!messages.includes('stored script ran'));

  // Both checks above can fail: a plain link is downloaded, and the script is heard when it does run.
  await Promise.all([page.waitForEvent('download'), frame(pdf.url)]);
  await frame(`data:text/html,${SCRIPT}`);
  assert.ok(messages.includes('stored script ran'));
  console.log('Frames showed their files without a download, and ran no stored script.');
}

async function playsARecording(page: Page) {
  // One second at 8,000 samples of 8 bits.
  const header = '52494646641f000057415645666d74201000000001000100401f0000401f00000100080064617461401f0000';
  const silence = Buffer.concat([Buffer.from(header, 'hex'), Buffer.alloc(8000, 128)]);
  const { inlineUrl } = await stored('silence.wav', silence);
  await page.goto(inlineUrl);
  const duration = () => page.evaluate<number>('document.querySelector("video, audio").duration');
  for (let tries = 0; tries < 50 && !(await duration()); tries++) await page.waitForTimeout(100);
  assert.equal(await duration(), 1);
}

function firstPageOf(page: Page, url: string) {
  return page.evaluate<{ pages: number; text: string; hasInk: boolean }>(`showFirstPage(${JSON.stringify(url)})`);
}

async function stored(name: string, content: string | Buffer) {
  const { id } = sandbox.laserfiche.store.addDocument({ name, file: { name, content } });
  return (await read(id, 'files { url inlineUrl }')).files[0];
}

async function read(id: number, shape: string) {
  const response = await fetch(`${gateway.url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'x-auth-archive': `Basic ${btoa('demo:demo')}` },
    body: JSON.stringify({ query: `{ entry(id: "archive:${id}") { ... on Document { ${shape} } } }` }),
  });
  return ((await response.json()) as any).data.entry;
}
