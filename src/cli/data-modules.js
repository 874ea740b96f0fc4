import { readFileSync } from 'node:fs';

/**
 * JavaScript that gives a data file the default export that wrangler gives it, or undefined for other files.
 * @param {string} path
 * @returns {string | undefined}
 */
export function dataModuleSource(path) {
  if (/\.(rule|txt)$/.test(path)) return `export default ${JSON.stringify(readFileSync(path, 'utf8'))};`;
  const bytes = `new Uint8Array(process.getBuiltinModule('node:fs').readFileSync(${JSON.stringify(path)}))`;
  if (path.endsWith('.bin')) return `export default ${bytes}.buffer;`;
  if (path.endsWith('.wasm')) return `export default new WebAssembly.Module(${bytes});`;
  return undefined;
}
