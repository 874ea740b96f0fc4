import { defineConfig } from 'vitest/config';
import { dataModuleSource } from './src/cli/data-modules.js';
import { findChromium } from './test/console/find-chromium.ts';

const BROWSER_TESTS = 'test/console/console.test.ts';
const hasBrowser = findChromium() !== undefined;
if (!hasBrowser) console.warn(`No Chromium on PATH or at CHROMIUM_PATH, so ${BROWSER_TESTS} is left out.`);

export default defineConfig({
  plugins: [{ name: 'data-modules', enforce: 'pre', load: (id) => dataModuleSource(id) }],
  test: {
    include: ['test/**/*.test.ts'],
    exclude: hasBrowser ? [] : [BROWSER_TESTS],
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/setup.ts'],
    server: { deps: { inline: [/\.wasm$/] } },
    testTimeout: 60_000,
    hookTimeout: 180_000,
    maxWorkers: 3,
  },
});
