// Lets Node run the sources as they are. Its own type stripping refuses files under node_modules,
// which is where they sit once the package is installed.
import { readFileSync } from 'node:fs';
import { registerHooks, stripTypeScriptTypes } from 'node:module';
import { fileURLToPath } from 'node:url';
import { dataModuleSource } from './data-modules.js';

const [printWarning] = process.listeners('warning');
process.removeAllListeners('warning');
process.on('warning', (warning) => {
  if (warning.name !== 'ExperimentalWarning') printWarning?.(warning);
});

registerHooks({
  load(url, context, nextLoad) {
    if (!url.startsWith('file:')) return nextLoad(url, context);
    const path = fileURLToPath(url);
    const source = path.endsWith('.ts') ? stripTypeScriptTypes(readFileSync(path, 'utf8')) : dataModuleSource(path);
    return source === undefined ? nextLoad(url, context) : { format: 'module', source, shortCircuit: true };
  },
});
