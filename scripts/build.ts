// Builds dist/: compiles each AssemblyScript kernel into a module beside its caller, then runs tsc.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { DecoratorFlags, FunctionPrototype, type Program } from 'assemblyscript';
import asc from 'assemblyscript/asc';

const KERNELS = ['eikonal/marching/kernel', 'rays/simd/kernel'];
const COMMAND = 'dist/cli/main.js';

/**
 * Inlines each kernel function that has no loop. Node 20 does not inline WebAssembly calls, and
 * AssemblyScript's own @inline is not valid TypeScript, so Biome could not read the kernels.
 */
const inlineLoopFreeFunctions = {
  afterInitialize(program: Program): void {
    for (const element of program.elementsByName.values()) {
      if (!(element instanceof FunctionPrototype) || element.isDeclaredInLibrary) continue;
      const hasLoop = /\b(for|while) \(/.test(element.declaration.range.toString());
      if (!hasLoop) element.decoratorFlags |= DecoratorFlags.Inline;
    }
  },
};

async function compileKernel(folder: string): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const flags = ['-O3', '--noAssert', '--enable', 'simd', '--runtime', 'minimal'];
  const { error, stderr } = await asc.main([`${folder}/index.ts`, '-o', 'kernel.wasm', ...flags], {
    transforms: [inlineLoopFreeFunctions],
    writeFile(_name, contents) {
      if (typeof contents !== 'string') binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${folder} does not compile:\n${stderr}`);
  return binary;
}

for (const folder of KERNELS) {
  const base64 = Buffer.from(await compileKernel(folder)).toString('base64');
  writeFileSync(`${folder}.generated.ts`, `export const KERNEL_BASE64: string = '${base64}';\n`);
}
rmSync('dist', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc], { stdio: 'inherit' });
if (existsSync(COMMAND)) chmodSync(COMMAND, 0o755);
