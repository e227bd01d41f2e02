// Draws the gallery's pictures again, by the commands of the pages that they link to. Name pictures to draw only those.
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runSnippets, snippetsOf } from './snippets.js';

const chosen = process.argv.slice(2);
const pictures = [
  ...readFileSync('docs/gallery.md', 'utf8').matchAll(/\(images\/([\w-]+\.png)\)\]\(([\w-]+\.md)/g),
]
  .map(([, name, page]) => ({ name, page }))
  .filter(({ name }) => chosen.length === 0 || chosen.includes(name));

for (const page of new Set(pictures.map((picture) => picture.page))) {
  const names = pictures.filter((picture) => picture.page === page).map(({ name }) => name);
  const commands = snippetsOf(`docs/${page}`).filter(({ language }) => language === 'sh');
  const last = commands.findLastIndex(({ code }) => names.some((name) => code.includes(name)));
  const folder = mkdtempSync(join(tmpdir(), 'raybeam-gallery-'));
  try {
    runSnippets(commands.slice(0, last + 1), folder);
    for (const name of names) copyFileSync(join(folder, name), join('docs/images', name));
    console.log(`${page}: ${names.join(', ')}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
