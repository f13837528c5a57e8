import { beforeEach } from 'vitest';
import { compileAtOnce } from './compiling.js';

// A setup file. Most tests send a query only once, which would leave compiled code untried.
beforeEach(compileAtOnce);
