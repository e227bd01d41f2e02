// Builds dist/: compiles each AssemblyScript kernel into a module beside its caller, runs tsc, and bundles the command.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import { DecoratorFlags, FunctionPrototype, type Program } from 'assemblyscript';
import asc from 'assemblyscript/asc';
import { bundleInPlace } from './bundle.js';

function pathsIn(root: string): string[] {
  if (statSync(root).isFile()) return [root];
  return readdirSync(root, { recursive: true, encoding: 'utf8' }).map(
    (name) => `${root}/${name.replaceAll('\\', '/')}`,
  );
}

function hashOf(paths: readonly string[]): string {
  const hash = createHash('sha256').update(asc.version);
  for (const path of paths) hash.update(path).update(readFileSync(path));
  return hash.digest('hex');
}

const KERNELS = ['inverse', 'beams', 'eikonal', 'waves', 'rays', 'src']
  .flatMap(pathsIn)
  .filter((path) => path.endsWith('/kernel'));
/** Long functions with many callers, whose copies would crowd the processor's cache. */
const NEVER_INLINED = ['evaluateGeneral', 'touch', 'settle', 'solveEdge', 'placeSlot'];
/** These have no heap of their own, and work on a Workspace that threads share. */
const SHARING = ['src/numerics/fft/kernel', 'src/numerics/dense/kernel', 'waves/backends/cpu/kernel'];
const SHARING_FLAGS =
  '--enable threads --importMemory --sharedMemory --initialMemory 1 --maximumMemory 65536 --runtime stub';
/** These never free memory, and are smaller without an allocator that could. */
const NEVER_FREEING = ['eikonal/marching/kernel'];
const COMMAND = 'dist/cli/main.js';
const TABLE_WORKER = 'dist/eikonal/node/worker.js';
const STAMP = '.build-stamp';

/**
 * Inlines each kernel function that has no loop. Node 20 does not inline WebAssembly calls, and
 * AssemblyScript's own @inline is not valid TypeScript, so Biome could not read the kernels.
 */
const inlineLoopFreeFunctions = {
  afterInitialize(program: Program): void {
    for (const element of program.elementsByName.values()) {
      if (!(element instanceof FunctionPrototype) || element.isDeclaredInLibrary) continue;
      const hasLoop = /\b(for|while) \(/.test(element.declaration.range.toString());
      if (!hasLoop && !NEVER_INLINED.includes(element.name)) element.decoratorFlags |= DecoratorFlags.Inline;
    }
  },
};

async function compileKernel(folder: string): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const runtime = `--runtime ${NEVER_FREEING.includes(folder) ? 'stub' : 'minimal'}`;
  const flags = `-O3 --noAssert --enable simd ${SHARING.includes(folder) ? SHARING_FLAGS : runtime}`.split(
    ' ',
  );
  const { error, stderr } = await asc.main([`${folder}/index.ts`, '-o', 'kernel.wasm', ...flags], {
    transforms: [inlineLoopFreeFunctions],
    writeFile(_name, contents) {
      if (typeof contents !== 'string') binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${folder} does not compile:\n${stderr}`);
  return binary;
}

/** Of all that a kernel is built from: this script, the locked compiler, and the sources that its index leads to. */
function fingerprintOf(folder: string): string {
  const files = new Set([`${folder}/index.ts`]);
  for (const file of files)
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/from '(.+)'/g))
      files.add(posix.join(file, '..', `${path}.ts`));
  return hashOf([...files, 'scripts/build.ts']);
}

/** Clones that are built one after another, as by the package's tests, may share their kernels through this folder. */
async function kernelOf(folder: string, fingerprint: string): Promise<Uint8Array> {
  const cache = process.env.RAYBEAM_KERNEL_CACHE;
  const path = cache && join(cache, `${fingerprint}.wasm`);
  if (path && existsSync(path)) return readFileSync(path);
  const binary = await compileKernel(folder);
  if (path) {
    writeFileSync(`${path}.${process.pid}`, binary);
    renameSync(`${path}.${process.pid}`, path);
  }
  return binary;
}

/** Of what tsc reads and of what it wrote, so that a build with nothing to do can be told. */
function buildFingerprint(): string {
  const { include } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
  const roots: string[] = [
    ...include,
    'dist',
    'scripts/bundle.ts',
    'tsconfig.json',
    'package.json',
    'package-lock.json',
  ];
  return hashOf(
    roots
      .filter(existsSync)
      .flatMap(pathsIn)
      .filter((path) => statSync(path).isFile())
      .sort(),
  );
}

for (const folder of KERNELS) {
  const [path, fingerprint] = [`${folder}.generated.ts`, fingerprintOf(folder)];
  if (existsSync(path) && readFileSync(path, 'utf8').startsWith(`// ${fingerprint}\n`)) continue;
  const base64 = Buffer.from(await kernelOf(folder, fingerprint)).toString('base64');
  writeFileSync(path, `// ${fingerprint}\nexport const KERNEL_BASE64: string = '${base64}';\n`);
}
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== buildFingerprint()) {
  rmSync('dist', { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc], { stdio: 'inherit' });
  await bundleInPlace(COMMAND);
  await bundleInPlace(TABLE_WORKER, { whole: true });
  writeFileSync(STAMP, buildFingerprint());
}
chmodSync(COMMAND, 0o755);
