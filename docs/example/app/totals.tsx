import { useQuery } from '@apollo/client/react';
import { money, Problem } from './display.js';
import { TotalsDocument, type InvoiceWhere } from './generated.js';

export function Totals({ where }: { where: InvoiceWhere }) {
  const { data, loading, error } = useQuery(TotalsDocument, { variables: { where } });
  const groups = data?.invoicesAggregate ?? [];

  return (
    <section className="card" aria-label="Totals" aria-busy={loading}>
      <h2>Largest totals by vendor</h2>
      <ul className="chart">
        {groups.map(({ key, count, sum }) => (
          <li key={key.vendor ?? ''} title={`${count} invoices`}>
            <span>{key.vendor ?? 'No vendor'}</span>
            <meter value={Number(sum.total)} max={Number(groups[0]?.sum.total)} />
            <span>{money(sum.total)}</span>
          </li>
        ))}
      </ul>
      <Problem error={error} />
    </section>
  );
}
