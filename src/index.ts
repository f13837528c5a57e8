export { loadConfig } from './config/load.js';
export { ConfigError } from './config/problems.js';
export { ERROR_CODES, type ErrorCode } from './model/errors.js';
export { SAMPLE_IDS, startSandbox, type Sandbox, type SandboxOptions } from './sandbox/index.js';
export { startGateway, type Gateway, type GatewayOptions } from './server/gateway.js';
