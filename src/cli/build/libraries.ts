import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { PACKAGE_ROOT } from '../package.ts';
import { DIST_DIR } from './build.ts';

const LIBRARIES = [
  { name: 'skill', entry: 'src/skills/kit/index.ts', platform: 'neutral', types: '@cloudflare/workers-types' },
  { name: 'rom', entry: 'src/rom/index.ts', platform: 'node', types: 'node' },
] as const;

/** Builds `jibo-hub/skill` and `jibo-hub/rom` as JavaScript with declarations, for programs outside the checkout. */
export async function buildLibraries(): Promise<void> {
  const manifest = createRequire(import.meta.url).resolve('typescript/package.json');
  const tsc = join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin.tsc);
  for (const { name, entry, platform, types } of LIBRARIES) {
    if (!existsSync(join(PACKAGE_ROOT, entry))) continue;
    await build({
      absWorkingDir: PACKAGE_ROOT,
      entryPoints: [entry],
      outfile: join(DIST_DIR, 'lib', `${name}.js`),
      bundle: true,
      format: 'esm',
      target: 'node20',
      packages: 'external',
      platform,
    });
    const flags = '--ignoreConfig --declaration --emitDeclarationOnly --allowImportingTsExtensions --skipLibCheck';
    const output = '--strict --target es2024 --lib es2024 --module preserve --rootDir src --outDir dist/types';
    execFileSync(process.execPath, [tsc, entry, '--types', types, ...`${flags} ${output}`.split(' ')], {
      cwd: PACKAGE_ROOT,
      stdio: 'inherit',
    });
  }
}
