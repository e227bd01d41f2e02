// The built package in a browser, which Chromium gives a software renderer.
import { expect } from 'chai';
import { build } from 'esbuild';
import { launchChromium } from '../support/chromium.js';
import { itMatchesTheCpu } from '../support/gpu-checks.js';

describe('in Chromium', function () {
  this.timeout(300_000);
  let [browser, page] = [];
  const errors = [];
  before(async () => {
    const { outputFiles } = await build({
      entryPoints: ['test/support/gpu-cases.ts'],
      bundle: true,
      write: false,
      globalName: 'cases',
    });
    browser = await launchChromium();
    page = await browser.newPage();
    page.on('pageerror', (error) => errors.push(error.message));
    // WebGPU needs a secure origin. The request is answered here, and opens no socket.
    await page.route('**/*', (route) =>
      route.fulfill({ contentType: 'text/html', body: '<!doctype html><title>raybeam</title>' }),
    );
    await page.goto('http://localhost/');
    await page.addScriptTag({ content: outputFiles[0].text });
  });
  afterEach(() => expect(errors).to.deep.equal([]));
  after(() => browser?.close());
  const call = (...inputs) => page.evaluate(([name, ...rest]) => globalThis.cases[name](...rest), inputs);

  describe('the CPU back end', () => itMatchesTheCpu('cpu', /1 thread/, call));
  describe('WebGPU', () => itMatchesTheCpu('webgpu', /./, call));
  describe('gpu.js', () => itMatchesTheCpu('gpujs', /webgl2/, call));
});
