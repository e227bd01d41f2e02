// Bundles the playground in memory, and serves it to this machine only.
// Usage: npm run playground [-- --port N]
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';

const HOST = '127.0.0.1';
const TYPES: Record<string, string> = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' };

function stop(message: string, status: number): never {
  console.error(`error: ${message}`);
  process.exit(status);
}

function chosenPort(): number {
  try {
    const { port = '8321' } = parseArgs({ options: { port: { type: 'string' } } }).values;
    if (/^\d+$/.test(port) && Number(port) < 65536) return Number(port);
    throw new Error(`--port must be a whole number up to 65535, or 0 for any free one, but is "${port}".`);
  } catch (error) {
    return stop((error as Error).message, 2);
  }
}

const port = chosenPort();
const { outputFiles } = await build({
  absWorkingDir: fileURLToPath(new URL('.', import.meta.url)),
  entryPoints: { index: 'index.html', style: 'style.css', page: 'page/main.ts', worker: 'worker/main.ts' },
  loader: { '.html': 'copy' },
  bundle: true,
  format: 'esm',
  // The readers of HDF5 and the like then load only when a file needs them.
  splitting: true,
  // An optional back end, which the page never asks for.
  external: ['gpu.js'],
  outdir: 'out',
  write: false,
}).catch(() => stop('The page could not be bundled. If raybeam is not built yet, run npm run build.', 1));
const files = new Map(outputFiles.map(({ path, contents }) => [`/${basename(path)}`, contents]));

const server = createServer((request, response) => {
  const [asked] = (request.url ?? '/').split('?');
  const path = asked === '/' ? '/index.html' : asked;
  const contents = files.get(path);
  if (contents) response.writeHead(200, { 'content-type': `${TYPES[extname(path)]}; charset=utf-8` });
  else response.writeHead(404);
  response.end(contents);
});
server.on('error', (error) =>
  stop(`${error.message}. Choose another port: npm run playground -- --port N`, 1),
);
server.listen(port, HOST, () => {
  const { address, port } = server.address() as AddressInfo;
  console.log(`The playground is at http://${address}:${port}/ (Ctrl+C stops it)`);
});
