// Gives whole drafts their names. It may be killed and redone at any point, and done by several processes at once.
import { copyFileSync, existsSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writingAsync } from '../output-files.js';
import { codeOf, randomTag, unlessMissing } from './disk.js';
import { damaged, type WorkFolder } from './work-folder.js';

/**
 * Removes an older output, last file first, so that no new file is ever beside an old one. The files leave by way of
 * old/, which is gone before any new one is named: a process that lags behind thus cannot remove those.
 */
function removeOlder(folder: WorkFolder, paths: readonly string[]): void {
  const old = folder.inside('old');
  for (const [file, path] of [...paths.entries()].reverse()) {
    try {
      if (existsSync(path)) unlessMissing(() => renameSync(path, join(old, String(file))));
    } catch (error) {
      if (codeOf(error) !== 'EXDEV') throw error;
      if (existsSync(old)) rmSync(path, { force: true });
    }
  }
  rmSync(old, { recursive: true, force: true, maxRetries: 5 });
}

async function moveDraft(folder: WorkFolder, draft: string, path: string): Promise<void> {
  try {
    const isMoved = unlessMissing(() => {
      renameSync(draft, path);
      return true;
    });
    if (!isMoved && !existsSync(path)) throw damaged(folder.path, `Neither ${path} nor its draft is there.`);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    const copy = join(dirname(path), `.raybeam-${randomTag()}.partial`);
    try {
      copyFileSync(draft, copy);
      await folder.flush([copy]);
      renameSync(copy, path);
    } finally {
      rmSync(copy, { force: true });
    }
  }
}

export async function publish(folder: WorkFolder, paths: readonly string[]): Promise<void> {
  // One file replaces its elder in one step.
  if (paths.length > 1) removeOlder(folder, paths);
  for (const [file, path] of paths.entries())
    await writingAsync(path, () => moveDraft(folder, folder.draft(file), path));
  await folder.flush([...new Set(paths.map(dirname))]);
}
