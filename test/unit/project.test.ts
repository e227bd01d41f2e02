import { execFileSync, execSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect } from 'chai';
import { importFaults } from '../../scripts/check-imports.js';
import { publicTypes, SNAPSHOT } from '../../scripts/public-types.js';
import { COMMAND, scratchFolder } from '../support/files.js';

const text = (path) => readFileSync(path, 'utf8');

describe('the public types', () => {
  it('match their snapshot, which `npm run api` renews, and are all in the reference', () => {
    const { text: current, names } = publicTypes();
    expect(current).to.equal(text(SNAPSHOT));
    expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(text('docs/api.md')))).to.deep.equal([]);
  });
});

describe('the import rule', () => {
  const faults = (path, specifier) => importFaults(path, `import { a } from '${specifier}';`).join();

  it('lets a folder import from below, through an index', () => {
    expect(faults('eikonal/a.ts', '../src/index.js')).to.equal('');
    expect(faults('eikonal/node/a.ts', '../../src/node/index.js')).to.equal('');
    expect(faults('cli/a.ts', 'node:fs')).to.equal('');
  });

  it('catches each way to break it', () => {
    expect(faults('src/a.ts', '../eikonal/index.js')).to.include('not below');
    expect(faults('eikonal/a.ts', '../src/errors.js')).to.include('index.ts');
    expect(faults('src/formats/a.ts', 'fs')).to.include('browser');
    expect(faults('eikonal/a.ts', '../src/node/index.js')).to.include('browser');
  });
});

describe('the examples', () => {
  for (const name of readdirSync('examples').filter((file) => file !== 'make-model.js')) {
    it(`${name} prints the exact answers`, () => {
      const lines = execFileSync(process.execPath, [`examples/${name}`], { encoding: 'utf8' })
        .trim()
        .split('\n');
      for (const line of lines) expect(line).to.match(/ ([\d.]+) \S+, exact \1$/);
    });
  }
});

describe('the snippets in the docs', () => {
  const folder = scratchFolder();
  const pages = [
    'README.md',
    ...readdirSync('docs')
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];

  for (const page of pages) {
    // The package suite runs the commands that install.
    const snippets = [...text(page).matchAll(/^```(js|sh)\n([\s\S]*?)^```/gm)].filter(
      ([, , code]) => !code.startsWith('npm '),
    );
    if (snippets.length === 0) continue;
    it(`run, in ${page}`, () => {
      mkdirSync(folder.path('node_modules/.bin'), { recursive: true });
      symlinkSync(resolve('.'), folder.path('node_modules/raybeam'));
      symlinkSync(COMMAND, folder.path('node_modules/.bin/raybeam'));
      execFileSync(process.execPath, ['examples/make-model.js', folder.path()]);
      const options = {
        cwd: folder.path(),
        env: { ...process.env, PATH: `${folder.path('node_modules/.bin')}:${process.env.PATH}` },
      };
      for (const [, language, code] of snippets) {
        // A line that ends in "// ≈ 1.23" must give that number.
        const checked = code.replace(
          /^(.+); +\/\/ ≈ (-?\d+\.?(\d*)).*$/gm,
          (_, call, value, decimals) =>
            `if ((${call}).toFixed(${decimals.length}) !== '${value}') throw new Error(\`\${${call}} is not ${value}\`);`,
        );
        if (language === 'sh') execSync(`set -e\n${code}`, options);
        else execFileSync(process.execPath, ['--input-type=module', '-e', checked], options);
      }
    });
  }
});
