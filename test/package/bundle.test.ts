// What a bundler makes of the package for a browser.
import { isBuiltin } from 'node:module';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { build } from 'esbuild';

/** One file, which holds even what would load on demand. */
async function bundle(contents, external = []) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    external,
    write: false,
    metafile: true,
  });
  const [{ imports }] = Object.values(metafile.outputs);
  const builtIns = Object.values(metafile.inputs)
    .flatMap((input) => input.imports.map(({ path, original }) => original ?? path))
    .filter(isBuiltin);
  return { code: outputFiles[0].text, imports, builtIns };
}

describe('a bundle for the browser', () => {
  it('of firstArrivals is under 100 kB gzipped, and holds no Node built-in', async () => {
    const { code, imports, builtIns } = await bundle("export { firstArrivals } from 'raybeam';");
    expect([imports, builtIns]).to.deep.equal([[], []]);
    expect(gzipSync(code).length).to.be.below(100_000);
  });

  it('still solves once the rest is shaken out', async () => {
    const { code } = await bundle("export { firstArrivals, Grid, isotropic } from 'raybeam';");
    const { firstArrivals, Grid, isotropic } = await import(
      `data:text/javascript;base64,${Buffer.from(code).toString('base64')}`
    );
    const medium = isotropic({ grid: new Grid({ shape: [9, 9], spacing: 10 }), velocity: 2000 });
    expect(firstArrivals(medium, { source: [0, 0] }).at([30, 40])).to.be.closeTo(0.025, 1e-7);
  });

  it('of parseModel imports its large readers only on demand', async () => {
    const { imports, builtIns } = await bundle("export * from 'raybeam/formats';", ['h5wasm', 'proj4']);
    expect(builtIns).to.deep.equal([]);
    expect(imports.map(({ path, kind }) => `${kind} ${path}`)).to.have.members([
      'dynamic-import h5wasm',
      'dynamic-import proj4',
    ]);
  });
});
