// Starts the sandbox, a gateway over it, and the app: npm run example [-- --port N]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startGateway, startSandbox } from 'ecm-gateway';
import { context } from 'esbuild';
import { generateTypes } from './codegen.js';

const { port } = parseArgs({ options: { port: { type: 'string', default: '5173' } } }).values;

const sandbox = await startSandbox();
// Any origin will do for sample data. A real gateway lists your app's.
const server = { ...sandbox.config.server, corsOrigins: ['*'], logLevel: 'warn' };
const gateway = await startGateway({ ...sandbox.config, server }, { port: 0 });
const endpoint = `${gateway.url}/graphql`;

await generateTypes(endpoint);

const folder = join(import.meta.dirname, 'app');
const bundler = await context({
  entryPoints: [join(folder, 'main.tsx')],
  outdir: folder,
  write: false,
  bundle: true,
  sourcemap: true,
  define: { GATEWAY_URL: JSON.stringify(endpoint) },
});
await bundler.rebuild();
const app = await bundler.serve({ host: '127.0.0.1', port: Number(port), servedir: folder });

// Left to itself, the bundler's process would outlive this one.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => bundler.dispose().then(() => process.exit()));

console.log(`API and explorer: ${endpoint}`);
console.log(`App: http://127.0.0.1:${app.port} (sign in as demo/demo, or as guest/guest to see less)`);
