import { createTransport } from '@graphiql/toolkit';
import { GraphiQL, HISTORY_PLUGIN, QUERY_BUILDER_PLUGIN } from 'graphiql';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';
import { themeOnlyStorage } from './storage.js';
import { getWorker } from './workers.js';
import './main.css';

interface Settings {
  examples: string[];
  headers: Record<string, string>;
}

const settings = JSON.parse(elementById('settings').textContent) as Settings;
const headers = JSON.stringify(settings.headers, null, 2);

Object.assign(globalThis, { MonacoEnvironment: { getWorker } });

createRoot(elementById('graphiql')).render(
  createElement(GraphiQL, {
    brand: 'ecm-gateway',
    // Naming the method spares an OPTIONS request, which the gateway answers only for CORS.
    transport: createTransport({
      url: location.pathname,
      supportedMethods: ['POST'],
      enableIncrementalDelivery: false,
    }),
    defaultTabs: settings.examples.map((query) => ({ query, headers })),
    defaultHeaders: headers,
    defaultEditorToolsVisibility: 'headers',
    shouldPersistHeaders: false,
    storage: themeOnlyStorage,
    // The collections plugin is left out, since it saves operations in a storage of its own.
    plugins: [HISTORY_PLUGIN, QUERY_BUILDER_PLUGIN],
  }),
);

function elementById(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}
