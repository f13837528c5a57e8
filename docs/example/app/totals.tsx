import { useQuery } from '@apollo/client/react';
import { money, Problem } from './display.js';
import { TotalsDocument, type InvoiceWhere } from './generated.js';

const BARS = 10;

export function Totals({ where }: { where: InvoiceWhere }) {
  const { data, loading, error } = useQuery(TotalsDocument, { variables: { where } });
  const bars = (data?.invoicesAggregate ?? [])
    .map(({ key, count, sum }) => ({ vendor: key.vendor, count, total: sum.total, length: Number(sum.total) }))
    .sort((a, b) => b.length - a.length)
    .slice(0, BARS);

  return (
    <section className="card" aria-label="Totals" aria-busy={loading}>
      <h2>Largest totals by vendor</h2>
      <ul className="chart">
        {bars.map(({ vendor, count, total, length }) => (
          <li key={vendor ?? ''} title={`${count} invoices`}>
            <span>{vendor ?? 'No vendor'}</span>
            <meter value={length} max={bars[0]?.length} />
            <span>{money(total)}</span>
          </li>
        ))}
      </ul>
      <Problem error={error} />
    </section>
  );
}
