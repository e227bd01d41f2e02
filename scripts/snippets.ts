// Runs the snippets of a page of the docs, as a reader would in a folder with the guide's model.
import { execFileSync, execSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';

export interface Snippet {
  readonly language: string;
  readonly code: string;
}

/** Without the commands that install, which the package's own suite runs. */
export function snippetsOf(page: string): Snippet[] {
  return [...readFileSync(page, 'utf8').matchAll(/^```(js|sh)\n([\s\S]*?)^```/gm)]
    .map(([, language, code]) => ({ language, code }))
    .filter(({ code }) => !code.startsWith('npm '));
}

/** A line that ends in "// ≈ 1.23" must give that number. */
function withChecks(code: string): string {
  return code.replace(
    /^(.+); +\/\/ ≈ (-?\d+\.?(\d*)).*$/gm,
    (_, call, value, decimals) =>
      `if ((${call}).toFixed(${decimals.length}) !== '${value}') throw new Error(\`\${${call}} is not ${value}\`);`,
  );
}

/** The folder must be empty. */
export function runSnippets(snippets: readonly Snippet[], folder: string): void {
  const programs = join(folder, 'node_modules/.bin');
  mkdirSync(programs, { recursive: true });
  symlinkSync(resolve('.'), join(folder, 'node_modules/raybeam'));
  symlinkSync(resolve('dist/cli/main.js'), join(programs, 'raybeam'));
  if (snippets.some(({ code }) => /dome\.|shots\.csv|receivers\.csv/.test(code)))
    execFileSync(process.execPath, ['examples/make-model.js', folder]);
  const options = { cwd: folder, env: { ...process.env, PATH: `${programs}:${process.env.PATH}` } };
  for (const { language, code } of snippets)
    if (language === 'sh') execSync(`set -e\n${code}`, options);
    else execFileSync(process.execPath, ['--input-type=module', '-e', withChecks(code)], options);
}
