// Starts the playground's server by the command that `npm run playground` runs, on a free port.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';

export function servePlayground(): Promise<{ url: string; stop(): void }> {
  const [, ...words] = JSON.parse(readFileSync('package.json', 'utf8')).scripts.playground.split(' ');
  const server = spawn(process.execPath, [...words, '--port', '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
  return new Promise((resolve, reject) => {
    server.on('exit', (status) => reject(new Error(`The playground's server ended with status ${status}.`)));
    server.stdout.on('data', (text) => {
      const url = /http:\S+/.exec(String(text))?.[0];
      if (url) resolve({ url, stop: () => server.kill() });
    });
  });
}

/** Waits until there is a model, and its table, rays and readout are up to date. */
export async function settled(page: Page): Promise<void> {
  await page.locator('body:has(#isochrons[aria-busy]):not(:has([aria-busy="true"]))').waitFor();
}
