// Retakes the picture in docs/playground.md. Usage: npx tsx scripts/playground-picture.ts
import { launchChromium } from '../test/support/chromium.js';
import { servePlayground, settled } from '../test/support/playground.js';

const server = await servePlayground();
try {
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1100, height: 650 }, colorScheme: 'light' });
  await page.goto(server.url);
  await page.check('#show-fronts');
  await settled(page);
  await page.hover('#plot', { position: { x: 560, y: 70 } });
  await settled(page);
  // It would differ from one picture to the next.
  await page.$eval('#solve', (timing) => timing.remove());
  await page.screenshot({ path: 'docs/images/playground.jpg', quality: 88 });
  await browser.close();
} finally {
  server.stop();
}
