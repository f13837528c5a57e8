import { request } from 'undici';
import { times } from '../bench/statistics.js';
import { INVOICE_FOLDER, type Invoice } from './truth.js';
import type { Operation, Visitor } from './visitor.js';

const CATALOG_PAGE = 100;
const ROW = 'id name fields(names: ["Vendor", "Fornitore"]) { value }';
const PAGE = `{ totalCount pageInfo { hasNextPage } nodes { ${ROW} } }`;

const rowOf = ({ id, name, vendor }: Invoice) => ({ id, name, fields: [{ value: vendor }] });
const inSource = (source: string) => (invoice: Invoice) => invoice.id.startsWith(`${source}:`);

function pageOf(all: Invoice[], first: number) {
  return {
    totalCount: all.length,
    pageInfo: { hasNextPage: all.length > first },
    nodes: all.slice(0, first).map(rowOf),
  };
}

/** Any invoice, so a guest also asks for those that must stay hidden. */
function anyInvoice({ random, scene, invoices }: Visitor) {
  const invoice = random.pick(scene.invoices);
  return { id: invoice.id, truth: invoices.includes(invoice) ? rowOf(invoice) : null };
}

export const entry: Operation = (visitor, name) => {
  const { id, truth } = anyInvoice(visitor);
  return visitor.read(name, `query ($id: ID!) { entry(id: $id) { ${ROW} } }`, { id }, { entry: truth });
};

export const entries: Operation = (visitor, name) => {
  const asked = times(12, () => anyInvoice(visitor));
  const query = `query ($ids: [ID!]!) { entries(ids: $ids) { ${ROW} } }`;
  return visitor.read(name, query, { ids: asked.map(({ id }) => id) }, { entries: asked.map(({ truth }) => truth) });
};

export const children: Operation = (visitor, name) => {
  const first = visitor.random.between(10, 200);
  const query = `query ($id: ID!, $first: Int!) {
    entry(id: $id) {
      ... on Folder { children(first: $first, filter: { template: "Invoice" }, orderBy: [{ by: NAME }]) ${PAGE} }
    }
  }`;
  const children = pageOf(visitor.invoices.filter(inSource('archive')), first);
  return visitor.read(name, query, { id: INVOICE_FOLDER, first }, { entry: { children } });
};

function search(visitor: Visitor, name: string, source: string, filter: object, matches: Invoice[]) {
  const query = `query ($source: ID!, $filter: EntryFilter) {
    search(sources: [$source], filter: $filter, first: 50, orderBy: [{ by: NAME }]) ${PAGE}
  }`;
  return visitor.read(name, query, { source, filter }, { search: pageOf(matches.filter(inSource(source)), 50) });
}

export const smallSearch: Operation = (visitor, name) => {
  const { id, vendor } = visitor.random.pick(visitor.scene.invoices.filter((invoice) => invoice.vendor));
  const [source] = id.split(':');
  const [template, field] = source === 'archive' ? ['Invoice', 'Vendor'] : ['Fattura', 'Fornitore'];
  const matches = visitor.invoices.filter((invoice) => invoice.vendor === vendor);
  return search(visitor, name, source, { template, fields: [{ name: field, eq: vendor }] }, matches);
};

/** Over 100 matches, which Laserfiche gives only through a search that has to be closed. */
export const largeSearch: Operation = (visitor, name) =>
  search(visitor, name, 'archive', { template: 'Invoice' }, visitor.invoices);

export const catalogWalk: Operation = async (visitor, name) => {
  const query = `query ($after: String) {
    catalog(id: "invoices") {
      rows(first: ${CATALOG_PAGE}, after: $after, orderBy: [{ by: NAME }]) {
        pageInfo { hasNextPage endCursor }
        nodes { entry { id } value(column: "Vendor") }
      }
    }
  }`;
  const remaining = visitor.invoices.map(({ id, vendor }) => ({ entry: { id }, value: vendor }));
  let after: string | undefined;
  do {
    const rows = { nodes: remaining.splice(0, CATALOG_PAGE), pageInfo: { hasNextPage: remaining.length > 0 } };
    after = (await visitor.read(name, query, { after }, { catalog: { rows } }))?.catalog.rows.pageInfo.endCursor;
  } while (after && remaining.length > 0);
};

export const download =
  (source: string): Operation =>
  async (visitor, name) => {
    const { id, file } = visitor.random.pick(visitor.invoices.filter(inSource(source)).filter(({ file }) => file));
    const query = 'query ($id: ID!) { entry(id: $id) { ... on Document { files { url } } } }';
    const data = await visitor.read('file link', query, { id }, { entry: { files: [{}] } });
    if (!data) return;

    const { statusCode, body } = await request(data.entry.files[0].url);
    if (statusCode !== 200) return visitor.answered(name, await body.json());
    const { tally } = visitor.scene;
    const bytes = await body.arrayBuffer().then(Buffer.from, () => undefined);
    if (!bytes) tally.count(name, 'broken off');
    else if (bytes.equals(file!)) tally.count(name, 'ok');
    else tally.violation(`${name}: wrong bytes`, `${id} came as ${bytes}`);
  };
