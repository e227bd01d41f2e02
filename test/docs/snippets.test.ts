import { readdirSync } from 'node:fs';
import { runSnippets, snippetsOf } from '../../scripts/snippets.js';
import { scratchFolder } from '../support/files.js';

describe('the snippets in the docs', () => {
  const folder = scratchFolder();
  const names = readdirSync('docs').filter((name) => name.endsWith('.md'));

  for (const page of ['README.md', ...names.map((name) => `docs/${name}`)]) {
    const snippets = snippetsOf(page);
    if (snippets.length > 0) it(`run, in ${page}`, () => runSnippets(snippets, folder.path()));
  }
});
