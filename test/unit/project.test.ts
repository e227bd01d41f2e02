import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { importFaults } from '../../scripts/check-imports.js';
import { COMMANDS_SNAPSHOT, publicCommands } from '../../scripts/public-commands.js';
import { publicTypes, SNAPSHOT } from '../../scripts/public-types.js';

const text = (path) => readFileSync(path, 'utf8');

describe('the public types', () => {
  it('match their snapshot, which `npm run api` renews, and are all in the reference', () => {
    const { text: current, names } = publicTypes();
    expect(current).to.equal(text(SNAPSHOT));
    expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(text('docs/api.md')))).to.deep.equal([]);
  });
});

describe('the commands and their flags', () => {
  it('match their snapshot, which `npm run api` renews', () => {
    expect(publicCommands()).to.equal(text(COMMANDS_SNAPSHOT));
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
  for (const name of readdirSync('examples').filter(
    (file) => file.endsWith('.js') && file !== 'make-model.js',
  )) {
    it(`${name} prints the exact answers`, () => {
      const lines = execFileSync(process.execPath, [`examples/${name}`], { encoding: 'utf8' })
        .trim()
        .split('\n');
      for (const line of lines) expect(line).to.match(/ ([\d.]+) \S+, exact \1$/);
    });
  }
});

describe('the docs', () => {
  const pages = [
    'README.md',
    ...readdirSync('docs')
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const anchorsOf = (page) =>
    [...text(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, '')
        .replaceAll(' ', '-'),
    );

  it('have no broken link, and no page that the README leaves out', () => {
    const broken = pages.flatMap((page) =>
      [
        ...text(page)
          .replace(/```[\s\S]*?```|`.*?`/g, '')
          .matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g),
      ]
        .filter(([, file, anchor]) => {
          const target = file ? join(dirname(page), file) : page;
          return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
        })
        .map(([link]) => `${page}: ${link}`),
    );
    expect(broken).to.deep.equal([]);
    expect(pages.slice(1).filter((page) => !text('README.md').includes(page))).to.deep.equal([]);
  });
});
