import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { PACKAGE_ROOT } from '../../package.ts';

const ENTRY_POINTS = {
  index: 'index.html',
  app: 'main.tsx',
  style: 'styles/index.css',
  microphone: 'jibo/microphone-worklet.ts',
  icon: 'icon.svg',
};

/** Bundles the browser app into text modules for the Worker to serve. */
export default async function buildConsole(distDir: string): Promise<void> {
  const outdir = join(distDir, 'console');
  const { outputFiles } = await build({
    absWorkingDir: join(PACKAGE_ROOT, 'src', 'console'),
    entryPoints: ENTRY_POINTS,
    outdir,
    write: false,
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome123', 'firefox120', 'safari17.5'],
    loader: { '.html': 'copy', '.svg': 'copy' },
    // esbuild reads no tsconfig.json under node_modules, where an installed package lives.
    jsx: 'automatic',
    jsxImportSource: 'preact',
  });
  mkdirSync(outdir, { recursive: true });
  for (const { path, text } of outputFiles) {
    const target = join(outdir, `${basename(path)}.txt`);
    // A running hub reloads on any write, and must never read half a file.
    if (existsSync(target) && readFileSync(target, 'utf8') === text) continue;
    const draft = `${target}.${process.pid}`;
    writeFileSync(draft, text);
    renameSync(draft, target);
  }
}
