import { cpus } from 'node:os';
import { runParts } from '../support/run-parts.ts';

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.versions.node}`);
await runParts(import.meta.dirname, '.bench.ts', process.argv.slice(2));
