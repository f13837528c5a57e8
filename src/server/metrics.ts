import { collectDefaultMetrics, Counter, Histogram, Registry } from 'prom-client';
import type { CallRecord } from '../model/caller.js';

const SECONDS = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30];

/** Labels hold only routes, statuses and source ids, so no caller can add a series or leave data in one. */
export class Metrics {
  private readonly registry = new Registry();
  private hasProcessMetrics = false;

  private readonly requests = this.counter('requests_total', 'HTTP requests.', ['route', 'status']);
  private readonly requestSeconds = this.histogram('request_seconds', 'Time to answer a request.', ['route']);
  private readonly errors = this.counter('errors_total', 'Errors in the results of operations.', ['code']);
  private readonly calls = this.counter('upstream_calls_total', 'Calls to sources. Status 0: no answer.', [
    'source',
    'status',
  ]);
  private readonly callSeconds = this.histogram('upstream_call_seconds', 'Time for a source to answer.', ['source']);
  private readonly queueSeconds = this.histogram('queue_seconds', 'Time spent waiting for the budget or a slot.', [
    'source',
  ]);
  private readonly retries = this.counter('upstream_retries_total', 'Calls that were made again.', ['source']);

  answered(route: string, status: number, seconds: number, errorCodes: readonly string[]): void {
    this.requests.inc({ route, status });
    this.requestSeconds.observe({ route }, seconds);
    for (const code of errorCodes) this.errors.inc({ code });
  }

  called({ source, status, milliseconds }: CallRecord): void {
    this.calls.inc({ source, status: status ?? 0 });
    this.callSeconds.observe({ source }, milliseconds / 1000);
  }

  queued(source: string, seconds: number): void {
    this.queueSeconds.observe({ source }, seconds);
  }

  retried(source: string): void {
    this.retries.inc({ source });
  }

  async scrape(): Promise<{ contentType: string; text: string }> {
    // These run timers of their own, which a gateway that nobody scrapes can do without.
    if (!this.hasProcessMetrics) collectDefaultMetrics({ register: this.registry });
    this.hasProcessMetrics = true;
    return { contentType: this.registry.contentType, text: await this.registry.metrics() };
  }

  private counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name: `ecm_gateway_${name}`, help, labelNames, registers: [this.registry] });
  }

  private histogram(name: string, help: string, labelNames: string[]): Histogram {
    return new Histogram({
      name: `ecm_gateway_${name}`,
      help,
      labelNames,
      buckets: SECONDS,
      registers: [this.registry],
    });
  }
}
