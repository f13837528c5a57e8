import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startGateway } from '../../src/index.js';
import { sandboxExamples } from '../../src/server/explorer-examples.js';
import { sharedWorld } from '../harness.js';

const EXAMPLES = new URL('../../schema/examples/', import.meta.url);
const world = sharedWorld();

type Run = (variables?: object) => Promise<any>;

const sourcesOf = (entries: { id: string }[]) => new Set(entries.map(({ id }) => id.split(':')[0]));

const checks: Record<string, (run: Run) => Promise<void>> = {
  async '01-invoices.graphql'(run) {
    const { totalCount, nodes } = (await run()).catalog.rows;
    const totals: number[] = nodes.map((row: any) => Number(row.values.Total));
    expect(totalCount).toBeGreaterThan(10);
    expect(totals).toHaveLength(10);
    expect(totals).toEqual(totals.filter((total) => total > 1000).sort((a, b) => b - a));
    expect(new Set(nodes.map(({ entry }: any) => `${entry.source.kind} ${entry.template.name}`))).toEqual(
      new Set(['LASERFICHE Invoice', 'JAMIO Fattura']),
    );
  },

  async '02-folder.graphql'(run) {
    const { path, children } = (await run()).entryByPath;
    expect(path).toBe('\\Contracts');
    expect(children.nodes).toHaveLength(5);
    expect(children.nodes[0].fields).toContainEqual({ name: 'Counterparty', value: 'Dunmore & Sons' });
  },

  async '03-search.graphql'(run) {
    const first = (await run()).search;
    const second = (await run({ after: first.pageInfo.endCursor })).search;
    const both = [...first.nodes, ...second.nodes];
    const times = both.map(({ createdAt }) => createdAt);
    expect(sourcesOf(first.nodes)).toEqual(new Set(['archive', 'works']));
    expect(new Set(both.map(({ id }) => id)).size).toBe(20);
    expect(times).toEqual(times.toSorted().reverse());
  },

  async '04-document.graphql'(run) {
    const { fields, tags, links, files, pages } = (await run()).entry;
    expect(fields).toContainEqual({ name: 'Amount', type: 'DECIMAL', values: ['1250.5'] });
    expect(tags).toContain('Urgent');
    expect(links).toEqual([{ label: 'Attachment', entry: { name: 'notes' } }]);
    expect(pages[0].text).toContain('INV-0001');
    expect(await (await fetch(files[0].url)).text()).toMatch(/^%PDF/);
  },

  async '05-templates.graphql'(run) {
    const { templates } = await run();
    expect(sourcesOf(templates)).toEqual(new Set(['archive', 'works']));
    expect(templates.flatMap(({ fields }: any) => fields)).toContainEqual(
      expect.objectContaining({ name: 'Counterparty', isRequired: true }),
    );
  },

  async '06-laserfiche.graphql'(run) {
    expect((await run()).search.nodes.map(({ id }: any) => id)).toEqual(['archive:33', 'archive:34']);
  },

  async '07-explain.graphql'(run) {
    expect((await run()).explain).toMatchObject([
      { source: 'archive', query: expect.stringContaining('[Amount]>"1000"') },
      { source: 'works', query: { Filter: { Subject: 'Importo' } } },
    ]);
  },

  async '08-formulas.graphql'(run) {
    expect(await run()).toEqual({ entry: { gross: 1250.5, label: 'ACME SUPPLIES: INV-0001' }, tax: 275.11 });
  },

  async '09-sign-in.graphql'(run) {
    const { archive, works } = await run();
    const headers = { 'x-auth-archive': `Bearer ${archive.token}`, 'x-auth-works': `Bearer ${works.token}` };
    const { catalog } = await world.data(read('01-invoices.graphql'), {}, headers);
    expect(catalog.rows.nodes).toHaveLength(10);
  },

  async '10-create.graphql'(run) {
    const first = (await run()).createDocument;
    const again = (await run()).createDocument;
    expect(first).toMatchObject({ path: '\\Inbox\\Invoice from Example Ltd', field: { value: '122' } });
    expect(again.id).not.toBe(first.id);
  },
};

function read(name: string) {
  return readFileSync(new URL(name, EXAMPLES), 'utf8');
}

describe("the explorer's examples", () => {
  it('all have a check', () => {
    expect(Object.keys(checks)).toEqual(readdirSync(EXAMPLES).sort());
  });

  it.each(Object.entries(checks))('%s answers with data', (name, check) =>
    check((variables) => world.data(read(name), variables)),
  );

  it('are in the page, in order', async () => {
    const gateway = await startGateway(world.config, {
      port: 0,
      explorerExamples: await sandboxExamples(),
      log: { write() {} },
    });
    onTestFinished(() => gateway.close());
    const page = await (await fetch(`${gateway.url}/graphql`, { headers: { accept: 'text/html' } })).text();
    const { examples, headers } = JSON.parse(/<script id="settings"[^>]*>(.*?)<\/script>/.exec(page)![1]!);
    expect(examples).toEqual([...Object.keys(checks).map(read), expect.stringContaining('Upload')]);
    expect(headers).toEqual({});
  });
});
