#!/usr/bin/env node
// Starts on whatever Node the user has. Wrangler and our sources need Node 24, which comes as a dependency.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const hooks = new URL('hooks.js', import.meta.url).href;
const main = new URL('main.ts', import.meta.url);

if (Number.parseInt(process.versions.node, 10) >= 24) {
  await import(hooks);
  await import(main.href);
} else {
  const require = createRequire(import.meta.url);
  const manifest = require.resolve('node/package.json');
  const node = join(dirname(manifest), require(manifest).bin.node);
  if (!existsSync(node)) {
    console.error('jibo-hub: its copy of Node 24 is missing. Install again without --ignore-scripts, or use Node 24.');
    process.exit(1);
  }
  // The IPC channel closes if this process is killed outright, which tells the child to stop too.
  const child = spawn(node, ['--import', hooks, fileURLToPath(main), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
  });
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
    process.on(signal, () => child.kill(signal));
  }
  child.on('exit', (code) => process.exit(code ?? 1));
}
