import { execFileSync, execSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { COMMAND, scratchFolder } from '../support/files.js';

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
    const snippets = [...readFileSync(page, 'utf8').matchAll(/^```(js|sh)\n([\s\S]*?)^```/gm)].filter(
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
