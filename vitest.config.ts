import { defineConfig } from 'vitest/config';
import { dataModuleSource } from './src/cli/data-modules.js';

export default defineConfig({
  plugins: [{ name: 'data-modules', enforce: 'pre', load: (id) => dataModuleSource(id) }],
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/setup.ts'],
    server: { deps: { inline: [/\.wasm$/] } },
    testTimeout: 60_000,
    hookTimeout: 180_000,
    maxWorkers: 3,
  },
});
