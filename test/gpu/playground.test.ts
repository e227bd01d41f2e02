// The playground as its users meet it: the real server, and one page in Chromium.
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { errorsOf, launchChromium } from '../support/chromium.js';
import { npyBytes, scratchFolder } from '../support/files.js';
import { servePlayground, settled } from '../support/playground.js';

/** The built-in gradient, of 384 × 122 nodes. */
const EXTENT = [383 * 24, 121 * 24];
const speedAt = ([, z]) => 1500 + 0.8 * z;
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const exactTime = (a, b) => Math.acosh(1 + (0.8 * distance(a, b)) ** 2 / (2 * speedAt(a) * speedAt(b))) / 0.8;

const uniform = (speed, shape = [16, 16]) =>
  npyBytes('<f4', shape, new Float32Array(shape[0] * shape[1]).fill(speed));
/** With its layers it has 36 nodes a side, whose transforms a software GPU compiles soonest. */
const POND = {
  'pond.npy': uniform(1500),
  'pond.json': '{ "grid": { "spacing": 10 }, "lengthUnit": "m", "velocity": "./pond.npy" }',
};

describe('the playground', function () {
  this.timeout(120_000);
  const folder = scratchFolder();
  let [server, browser, page, errors] = [];
  const requests = [];

  before(async () => {
    const starting = launchChromium().then((started) => {
      browser = started;
    });
    server = await servePlayground().finally(() => starting);
    page = await browser.newPage({ viewport: { width: 900, height: 560 }, hasTouch: true });
    errors = errorsOf(page);
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(server.url);
    await settled(page);
  });
  afterEach(() => expect(errors).to.deep.equal([]));
  after(async () => {
    server?.stop();
    await browser?.close();
  });

  const text = (id) => page.textContent(`#${id}`);
  const source = async () => [
    Number(await page.inputValue('#source-x')),
    Number(await page.inputValue('#source-z')),
  ];
  const pixelAt = async (across, down) => {
    const { x, y, width, height } = await page.locator('#plot').boundingBox();
    return [x + across * width, y + down * height];
  };
  /** The place and the time in the readout. */
  const readout = async () => {
    await settled(page);
    const [x, z, time] = await Promise.all(['at-x', 'at-z', 'time'].map(text));
    const seconds = Number.parseFloat(time) * { s: 1, ms: 1e-3 }[time.split(' ')[1]];
    return { point: [x, z].map(Number.parseFloat), seconds };
  };
  const read = async (across, down) => {
    await page.mouse.move(...(await pixelAt(across, down)));
    return readout();
  };
  /** A canvas's painted pixels, each as fractions of its width and height. */
  const painted = (id, opacity = 100) =>
    page
      .$eval(
        `#${id}`,
        (canvas, opacity) => {
          const { data, width, height } = canvas
            .getContext('2d')
            .getImageData(0, 0, canvas.width, canvas.height);
          const pixels = [];
          for (let at = 0; at < width * height; at++)
            if (data[4 * at + 3] > opacity)
              pixels.push([((at % width) + 0.5) / width, (Math.floor(at / width) + 0.5) / height]);
          // One string crosses to Node far sooner than many lists.
          return JSON.stringify(pixels);
        },
        opacity,
      )
      .then(JSON.parse);
  const choose = async (name) => {
    await page.selectOption('#model', name);
    await settled(page);
  };
  const drop = async (files) => {
    const listed = Object.entries(files).map(([name, data]) => [name, Buffer.from(data).toString('base64')]);
    await page.evaluate((listed) => {
      const dataTransfer = new DataTransfer();
      for (const [name, data] of listed)
        dataTransfer.items.add(
          new File([Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))], name),
        );
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    }, listed);
    await settled(page);
  };
  const expectUniform = async (speed) => {
    const { point, seconds } = await read(0.9, 0.8);
    expect((seconds * speed) / distance(await source(), point)).to.be.closeTo(1, 0.005);
  };
  const commandSays = (name) =>
    JSON.parse(folder.run('table --source 0,0 --out t.npy --json', name).stdout).error.message;

  it('shows the exact time after the source is moved by mouse, keys and touch', async () => {
    await choose('gradient');
    expect(await text('grid')).to.equal('384 × 122 nodes, 24 m apart');
    const expectExact = async ({ point, seconds }) =>
      expect(seconds).to.be.closeTo(exactTime(await source(), point), 1e-3);

    await page.hover('#source');
    await page.mouse.down();
    await page.mouse.move(...(await pixelAt(0.5, 0.25)), { steps: 2 });
    await page.mouse.up();
    const dragged = await source();
    expect(distance(dragged, [0.5 * EXTENT[0], 0.25 * EXTENT[1]])).to.be.below(24);
    await expectExact(await read(0.85, 0.4));

    await page.keyboard.press('Shift+ArrowLeft');
    await page.keyboard.press('ArrowDown');
    expect(await source()).to.deep.equal([dragged[0] - 240, dragged[1] + 24]);
    await expectExact(await readout());

    const session = await page.context().newCDPSession(page);
    const touch = (type, ...pixels) =>
      session.send('Input.dispatchTouchEvent', { type, touchPoints: pixels.map(([x, y]) => ({ x, y })) });
    await touch('touchStart', await pixelAt(0.48, 0.26));
    await touch('touchMove', await pixelAt(0.3, 0.6));
    await touch('touchEnd');
    await page.touchscreen.tap(...(await pixelAt(0.1, 0.1)));
    expect(distance(await source(), [0.3 * EXTENT[0], 0.6 * EXTENT[1]])).to.be.below(24);
    const tapped = await readout();
    expect(distance(tapped.point, [0.1 * EXTENT[0], 0.1 * EXTENT[1]])).to.be.below(24);
    await expectExact(tapped);
  });

  it('queues one solve for a burst of moves, and shows the last position', async () => {
    await choose('gradient');
    await read(0.9, 0.2);
    await page.hover('#source');
    await page.mouse.down();
    await settled(page);
    const sent = await page.evaluateHandle(() => {
      const [sources, post] = [[], Worker.prototype.postMessage];
      Worker.prototype.postMessage = function (order) {
        if (order.kind === 'table') sources.push(order.input.source);
        post.call(this, order);
      };
      const plot = document.getElementById('plot');
      const { left, top, width, height } = plot.getBoundingClientRect();
      for (let move = 1; move <= 100; move++) {
        const [clientX, clientY] = [left + 0.006 * move * width, top + 0.004 * move * height];
        plot.dispatchEvent(new PointerEvent('pointermove', { pointerId: 1, clientX, clientY }));
      }
      return sources;
    });
    const { point, seconds } = await readout();
    await page.mouse.up();
    const [sources, last] = [await sent.jsonValue(), [0.6 * EXTENT[0], 0.4 * EXTENT[1]]];
    // The first move starts a solve, and only the last waits for it.
    expect(sources).to.have.length(2);
    expect(distance(sources[1], last)).to.be.below(1);
    expect(seconds).to.be.closeTo(exactTime(last, point), 1e-3);
  });

  it('draws isochrons, rays and fronts where the closed form has them, and folds behind a lens', async () => {
    await choose('gradient');
    const interval = Number.parseFloat((await text('interval')).replace('every', ''));
    await page.check('#show-rays');
    await page.check('#show-fronts');
    await settled(page);
    const start = await source();
    for (const layer of ['isochrons', 'fronts']) {
      const points = (await painted(layer)).map(([x, z]) => [x * EXTENT[0], z * EXTENT[1]]);
      // Further off, the exact rays dip under the model.
      const levels = points.filter(([x]) => x < 6000).map((point) => exactTime(start, point) / interval);
      const onLines = levels.filter((level) => Math.abs(level - Math.round(level)) < 0.1);
      expect(onLines.length, layer).to.be.above(200);
      // Labels are the rest.
      expect(onLines.length / levels.length, layer).to.be.above(layer === 'fronts' ? 0.99 : 0.6);
    }
    expect((await painted('rays')).length).to.be.above(200);

    // Behind the lens, the fronts have folds that no isochron has.
    await choose('lens');
    const [isochrons, fronts] = [await painted('isochrons', 50), await painted('fronts', 200)];
    const folds = fronts.filter((pixel) => !isochrons.some((other) => distance(pixel, other) < 0.01));
    expect(folds.filter(([x]) => x > 0.55).length).to.be.above(50);
    expect(folds.filter(([x]) => x < 0.45)).to.deep.equal([]);

    for (const layer of ['rays', 'fronts', 'isochrons']) await page.uncheck(`#show-${layer}`);
    expect([await painted('rays'), await painted('fronts')]).to.deep.equal([[], []]);
    expect(await page.isVisible('#isochrons')).to.equal(false);
  });

  describe('in a dropped medium with its data beside it', () => {
    before(() => drop(POND));
    afterEach(() => page.check('#wave-none'));

    const expectMoving = async (method, status) => {
      await page.check(`#wave-${method}`);
      await page.locator('#wave-status', { hasNotText: 'Computing' }).waitFor({ timeout: 100_000 });
      expect(await text('wave-status')).to.match(status);
      const first = await page.$eval('#wave', (canvas) => canvas.toDataURL());
      await page.waitForFunction((first) => document.getElementById('wave').toDataURL() !== first, first);
    };
    /** The brightest of the pulse is as far from the source as the clock says. */
    const expectCrest = async () => {
      await page.fill('#frame', '7');
      const [start, radius] = [await source(), 1.5 * Number.parseFloat(await text('clock'))];
      const radii = (await painted('wave', 200)).map(([x, z]) => distance(start, [160 * x - 5, 160 * z - 5]));
      await page.click('#play');
      expect(radius).to.be.above(60);
      // The wavelength is 100.
      expect(radii.sort((a, b) => a - b)[radii.length >> 1]).to.be.closeTo(radius, 25);
    };

    it('shows its times', async () => {
      expect(await text('name')).to.equal('pond.json');
      await expectUniform(1500);
    });

    it('moves the beams', () => expectMoving('beams', /by \d+ beams/));

    it('moves the full wave on WebGPU', async () => {
      await expectMoving('pstd', /on WebGPU/);
      await expectCrest();
    });

    it('says that it uses the CPU where there is no WebGPU', async () => {
      for (const worker of page.workers()) await worker.evaluate('delete WorkerNavigator.prototype.gpu');
      await expectMoving('pstd', /on the CPU, since this browser has no WebGPU/);
      await expectCrest();
    });
  });

  it("gives the command's message for a bad file, and goes on with the last model", async () => {
    await drop(POND);
    const cut = uniform(2000).subarray(0, 500);
    folder.write('cut.npy', cut);
    await drop({ 'cut.npy': cut });
    expect(await text('file-error')).to.equal(commandSays('cut.npy'));
    expect(await text('name')).to.equal('pond.json');
    await page.mouse.click(...(await pixelAt(0.5, 0.5)));
    await expectUniform(1500);
  });

  it('starts under a topography, and says so when the source is put in the air', async () => {
    await drop({
      'hill.json':
        '{ "grid": { "shape": [31, 21], "spacing": 10 }, "velocity": 900, "lengthUnit": "m", "topography": 85 }',
    });
    await expectUniform(900);
    await page.mouse.click(...(await pixelAt(0.5, 0.1)));
    await settled(page);
    expect(await text('source-error')).to.include('is in the air');
    expect(await text('time')).to.equal('no arrival');
  });

  it('keeps markup in a name as text, and takes what a picked file does not say', async () => {
    const name = '<img src=x onerror=alert(1)><b>&amp;.npy';
    await page.setInputFiles('#picker', folder.write(name, uniform(2500, [24, 16])));
    await settled(page);
    expect(await text('file-error'))
      .to.equal(commandSays(name))
      .and.include(name)
      .and.include('--spacing');
    expect(await page.locator('img, b').count()).to.equal(0);
    await page.fill('[name=spacing]', '20, 10');
    await page.fill('[name=lengthUnit]', 'm');
    await page.selectOption('[name=axes]', 'zx');
    await page.click('[type=submit]');
    await settled(page);
    expect(await Promise.all(['name', 'own-files', 'grid', 'file-error'].map(text))).to.deep.equal([
      name,
      name,
      '16 × 24 nodes, 20 m × 10 m apart',
      '',
    ]);
    expect(await page.locator('img, b').count()).to.equal(0);
    await expectUniform(2500);
  });

  it('fits a phone, and has asked nothing of any host but loopback', async () => {
    await page.setViewportSize({ width: 360, height: 640 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).to.equal(360);
    expect(server.url).to.match(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(requests.filter((url) => !url.startsWith(server.url))).to.deep.equal([]);
  });

  it('loads the reader of HDF5 only for a file that needs it', async () => {
    const loaded = () => requests.filter((url) => /hdf5|h5wasm/.test(url));
    expect(loaded()).to.deep.equal([]);
    const bytes = readFileSync('test/fixtures/v1/tables.h5');
    folder.write('tables.h5', bytes);
    await drop({ 'tables.h5': bytes });
    expect(await text('file-error'))
      .to.equal(commandSays('tables.h5'))
      .and.include('traveltimes');
    expect(loaded()).to.have.length(1);
  });
});
