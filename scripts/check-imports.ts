// Enforces the layout: a folder imports only from those below it, through an index.ts, and only
// cli/ and what is named node may use Node's built-ins.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';

/** From the top down. */
const LAYERS = [
  'index.ts',
  'entries',
  'cli',
  'compare',
  'inverse',
  'hybrid',
  'beams',
  'eikonal',
  'waves',
  'rays',
  'src',
];

function isNodeOnly(path: string): boolean {
  return path.startsWith('cli/') || /(^|\/)node(\/|\.[jt]s$)/.test(path);
}

function faultOf(path: string, specifier: string): string | undefined {
  const target = specifier.startsWith('.') ? posix.join(posix.dirname(path), specifier) : undefined;
  if (!isNodeOnly(path) && (target ? isNodeOnly(target) : isBuiltin(specifier)))
    return 'it would not run in a browser';
  const [own, other] = [path, target ?? path].map((name) => LAYERS.indexOf(name.split('/')[0]));
  if (!target || own === other) return undefined;
  if (other < own) return 'that folder is not below this one';
  return /\/index(\.js)?$/.test(target) || target.startsWith('entries/')
    ? undefined
    : 'it does not go through an index.ts';
}

export function importFaults(path: string, source: string): string[] {
  return ts.preProcessFile(source).importedFiles.flatMap(({ fileName }) => {
    const fault = faultOf(path, fileName);
    return fault ? [`${path} imports ${fileName}, but ${fault}.`] : [];
  });
}

function sourcesIn(layer: string): string[] {
  if (layer.endsWith('.ts')) return [layer];
  const names = readdirSync(layer, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => name.endsWith('.ts')).map((name) => `${layer}/${name.replaceAll('\\', '/')}`);
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const paths = LAYERS.filter(existsSync).flatMap(sourcesIn);
  const faults = paths.flatMap((path) => importFaults(path, readFileSync(path, 'utf8')));
  console.log(faults.join('\n') || `The imports of ${paths.length} files follow the layout.`);
  if (faults.length > 0) process.exitCode = 1;
}
