// Node takes about a millisecond to load each module, and a command needs hundreds. So the command and the
// worker that solves tables are bundled where they stand. The library stays as it is, for users' own bundlers.
import { readFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { build, type Plugin } from 'esbuild';

/** Each module goes on finding its workers and files from where it was. */
function keepingPlaces(folder: string): Plugin {
  return {
    name: 'keeping-places',
    setup({ onLoad }) {
      onLoad({ filter: /\.js$/ }, ({ path }) => {
        const place = JSON.stringify(`./${relative(folder, path).replaceAll('\\', '/')}`);
        const text = readFileSync(path, 'utf8');
        return { contents: text.replaceAll('import.meta.url', `new URL(${place}, import.meta.url).href`) };
      });
    },
  };
}

/** What the entry imports on demand becomes chunks beside it, unless it is to be `whole`. */
export async function bundleInPlace(entry: string, { whole = false } = {}): Promise<void> {
  await build({
    entryPoints: [entry],
    outdir: dirname(entry),
    allowOverwrite: true,
    bundle: true,
    splitting: !whole,
    chunkNames: 'chunk-[hash]',
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins: [keepingPlaces(dirname(entry))],
  });
}
