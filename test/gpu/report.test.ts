import { copyFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { errorsOf, launchChromium } from '../support/chromium.js';
import { scratchFolder } from '../support/files.js';

describe('the report of raybeam compare, in Chromium', () => {
  const folder = scratchFolder();

  it('fetches nothing, fits a phone, shows its plots, and keeps a name from a file as text', async () => {
    const name = `<img src=x onerror="document.title='run'"> & co.npy`;
    folder.summary('compare --only gradient-2d --export cases --size 48');
    copyFileSync(folder.path('cases/gradient-2d-48/exact.npy'), folder.path(name));
    folder.summary('compare --only gradient-2d/marching --only gradient-2d/upwind --quick --score', name);
    const browser = await launchChromium();
    try {
      const page = await browser.newPage({ viewport: { width: 375, height: 700 } });
      const [errors, requests] = [errorsOf(page), []];
      page.on('request', (request) => request.url().startsWith('data:') || requests.push(request.url()));
      const url = pathToFileURL(folder.path('raybeam-compare.html')).href;
      await page.goto(url);
      expect(await page.textContent('#verdict')).to.equal('All 3 trials passed.');
      expect(await page.textContent('#gradient-2d td')).to.include(name);
      expect(await page.locator('img').count()).to.equal(0);
      const captions = await page.locator('figure:has(svg) figcaption').allTextContents();
      expect(captions).to.include.members([
        'Convergence',
        'Error against cost',
        'Where upwind errs',
        `Where ${name} errs`,
      ]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).to.equal(375);
      expect([errors, requests]).to.deep.equal([[], [url]]);
    } finally {
      await browser.close();
    }
  });
});
