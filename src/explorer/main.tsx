import { GraphiQL, HISTORY_PLUGIN, QUERY_BUILDER_PLUGIN } from 'graphiql';
import { createRoot } from 'react-dom/client';
import { FilePicker } from './file-picker.js';
import { ResultDetails } from './result-details.js';
import { elementById, settings } from './settings.js';
import { adoptCredentials, logins } from './sign-in/logins.js';
import { SIGN_IN_PLUGIN } from './sign-in/panel.js';
import { themeOnlyStorage } from './storage.js';
import { transport } from './transport.js';
import { getWorker } from './workers.js';
import './main.css';

const otherHeaders = adoptCredentials(settings.headers);
const headers = Object.keys(otherHeaders).length > 0 ? JSON.stringify(otherHeaders, null, 2) : undefined;

Object.assign(globalThis, { MonacoEnvironment: { getWorker } });

createRoot(elementById('graphiql')).render(
  <GraphiQL
    brand="ecm-gateway"
    transport={transport}
    defaultTabs={settings.examples.map((query) => ({ query, headers }))}
    defaultHeaders={headers}
    defaultEditorToolsVisibility={headers ? 'headers' : 'variables'}
    shouldPersistHeaders={false}
    storage={themeOnlyStorage}
    // The collections plugin is left out, since it saves operations in a storage of its own.
    plugins={[SIGN_IN_PLUGIN, HISTORY_PLUGIN, QUERY_BUILDER_PLUGIN]}
    visiblePlugin={logins.all().size === 0 ? SIGN_IN_PLUGIN : undefined}
  >
    <GraphiQL.Footer>
      <div className="details">
        <FilePicker />
        <ResultDetails />
      </div>
    </GraphiQL.Footer>
  </GraphiQL>,
);
