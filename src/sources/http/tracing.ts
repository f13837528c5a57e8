import {
  context,
  isSpanContextValid,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
  type Context,
  type Span,
} from '@opentelemetry/api';
import type { Caller, CallRecord } from '../../model/caller.js';
import type { Call } from './call.js';

/** W3C Trace Context. A later version may add fields, which are not passed on. */
const TRACEPARENT = /^(?!ff)[\da-f]{2}-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})(?:$|(?<!^00.*)-)/;

/** A request is known by its list of calls, which every copy of its caller shares. */
const traces = new WeakMap<CallRecord[], Context>();

/** Looked up each time, since a program may register its SDK after it has imported the gateway. */
function startSpan(name: string, kind: SpanKind, parent: Context): Span {
  return trace.getTracer('ecm-gateway').startSpan(name, { kind }, parent);
}

/**
 * Begins a request's span, and makes it the parent of the caller's upstream calls. Without an SDK that span is only a
 * carrier of the given `traceparent`, and without either there is none.
 */
export function traceRequest({ calls }: Caller, name: string, traceparent: unknown): Span | undefined {
  const active = context.active();
  const span = startSpan(name, SpanKind.SERVER, trace.getSpan(active) ? active : remoteParent(traceparent));
  if (!isSpanContextValid(span.spanContext())) return undefined;
  traces.set(calls, trace.setSpan(ROOT_CONTEXT, span));
  return span;
}

function remoteParent(traceparent: unknown): Context {
  const [, traceId, spanId, flags = ''] = (typeof traceparent === 'string' && TRACEPARENT.exec(traceparent)) || [];
  if (!traceId || !spanId) return ROOT_CONTEXT;
  return trace.setSpanContext(ROOT_CONTEXT, { traceId, spanId, traceFlags: parseInt(flags, 16), isRemote: true });
}

export interface CallTrace {
  traceparent: string;
  /** Takes the reply's status, or the reason why none came. */
  end(outcome: number | string): void;
}

/** A span leaves out the call's path, which can hold a name, a search's token or a signature. */
export function traceCall({ calls }: Caller, source: string, { method, purpose, cost }: Call): CallTrace | undefined {
  const parent = traces.get(calls);
  if (!parent) return undefined;
  const span = startSpan(`${method} ${source}`, SpanKind.CLIENT, parent);
  const { traceId, spanId, traceFlags } = span.spanContext();
  return {
    traceparent: `00-${traceId}-${spanId}-${traceFlags.toString(16).padStart(2, '0')}`,
    end(outcome) {
      const hasFailed = typeof outcome === 'string' || outcome >= 400;
      span.setAttributes({
        'http.request.method': method,
        'http.response.status_code': typeof outcome === 'number' ? outcome : undefined,
        'error.type': hasFailed ? String(outcome) : undefined,
        'ecm.source': source,
        'ecm.purpose': purpose,
        'ecm.storage': cost === 'none',
      });
      if (hasFailed) span.setStatus({ code: SpanStatusCode.ERROR });
      span.end();
    },
  };
}
