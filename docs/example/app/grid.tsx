import { useQuery } from '@apollo/client/react';
import { useState } from 'react';
import { money, Problem } from './display.js';
import { InvoicesDocument, type InvoiceColumn, type InvoiceOrder } from './generated.js';
import type { InvoiceRowFragment, InvoiceWhere } from './generated.js';

const PAGE_SIZE = 10;

interface Props {
  where: InvoiceWhere;
  openId?: string;
  onOpen: (invoice: InvoiceRowFragment) => void;
}

export function Grid({ where, openId, onOpen }: Props) {
  const [order, setOrder] = useState<InvoiceOrder>({ column: 'TOTAL', direction: 'DESC' });
  // A cursor belongs to one filter and order, so a change of either leads back to the first page.
  const [trail, setTrail] = useState({ where, order, cursors: [] as string[] });
  const cursors = trail.where === where && trail.order === order ? trail.cursors : [];
  const goTo = (cursors: string[]) => setTrail({ where, order, cursors });

  const { data, previousData, loading, error } = useQuery(InvoicesDocument, {
    variables: { where, order, first: PAGE_SIZE, after: cursors.at(-1) },
  });
  const page = error ? undefined : (data ?? previousData)?.invoices;
  const next = page?.pageInfo.hasNextPage && page.pageInfo.endCursor;

  function heading(column: InvoiceColumn, title: string) {
    const now = order.column === column ? order.direction : undefined;
    return (
      <th aria-sort={now ? (now === 'ASC' ? 'ascending' : 'descending') : undefined}>
        <button onClick={() => setOrder({ column, direction: now === 'ASC' ? 'DESC' : 'ASC' })}>{title}</button>
      </th>
    );
  }

  return (
    <>
      <table aria-busy={loading}>
        <thead>
          <tr>
            <th>Name</th>
            <th>Source</th>
            {heading('VENDOR', 'Vendor')}
            {heading('DUE', 'Due')}
            {heading('TOTAL', 'Total')}
          </tr>
        </thead>
        <tbody>
          {page?.nodes.map((invoice) => (
            <tr key={invoice.id} aria-current={invoice.id === openId}>
              <td>
                <button onClick={() => onOpen(invoice)}>{invoice.entry.name}</button>
              </td>
              <td>{invoice.entry.source.id}</td>
              <td>{invoice.vendor}</td>
              <td>{invoice.due}</td>
              <td>{money(invoice.total)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <Problem error={error} />
      <nav>
        <span>{page?.totalCount != null && `${page.totalCount} found`}</span>
        <button disabled={loading || cursors.length === 0} onClick={() => goTo(cursors.slice(0, -1))}>
          Previous
        </button>
        Page {cursors.length + 1}
        <button disabled={loading || !next} onClick={() => next && goTo([...cursors, next])}>
          Next
        </button>
      </nav>
    </>
  );
}
