import { expect } from 'chai';
import { allArrivals, traceRays } from 'raybeam';
import { readBellhop } from 'raybeam/node';
import { expectClose, expectRejection } from '../../support/checks.js';
import { scratchFolder } from '../../support/files.js';
import { DEGREE, environmentText, expectRelative } from '../../support/rays.js';

describe("Bellhop's files", () => {
  const folder = scratchFolder();
  const read = (parts, beside = {}) => {
    for (const [extension, text] of Object.entries(beside)) folder.write(`sea.${extension}`, text);
    return readBellhop(
      folder.write(
        'sea.env',
        typeof parts === 'string' || Buffer.isBuffer(parts) ? parts : environmentText(parts),
      ),
    );
  };
  const rayBy = ({ medium }, code, receiver = [400, 50]) =>
    allArrivals(medium, { source: [0, 50], receivers: [receiver], code }).arrivals[0][0];
  const coefficient = (ray) => [ray.amplitude * ray.length, ray.phase];

  it('give the points and the angles, with lists spread out as Bellhop does', async () => {
    const run = await read({ depths: '3\n10 30 /', ranges: '2\n0.4,\n0.2', fan: '3\n-30 30 /' });
    expect([run.title, run.frequency, run.sources]).to.deep.equal(['Test sea', 100, [[0, 50]]]);
    expect(run.receivers).to.deep.equal(
      [10, 20, 30].flatMap((depth) => [
        [200, depth],
        [400, depth],
      ]),
    );
    expectClose(run.angles, [120 * DEGREE, 90 * DEGREE, 60 * DEGREE], 1e-15);
    expect(
      (await read({ depths: '2\n10 30 /', ranges: '2\n0.2 0.4 /', run: 'A   I' })).receivers,
    ).to.deep.equal([
      [200, 10],
      [400, 30],
    ]);
    expectClose((await read({ options: 'CVW  I', fan: '5 2\n-20 20 /' })).angles, [100 * DEGREE], 1e-15);
  });

  it('read the same from Windows, with repeats, commas, D exponents and comments', async () => {
    const text = environmentText({
      profile: '! a comment\n0.0, 1.5D3, 0, 1, 2*0\n200,, /  the same speed',
      bottom: '"R" 0.0 ! rigid',
    }).replaceAll('\n', '\r\n');
    for (const bytes of [Buffer.from(`\ufeff${text}`), Buffer.from(`\ufeff${text}`, 'utf16le')])
      expectRelative(rayBy(await read(bytes), 'P').time, 400 / 1500, 1e-12);
  });

  it('interpolate the profile as its letter says', async () => {
    const downwards = async (options, profile, beside) => {
      const { medium } = await read({ options, profile }, beside);
      return traceRays(medium, { source: [0, 0], angles: [0], bounces: 0 }).rays[0].time;
    };
    const ends = '0 1000 /\n200 2000 /';
    expectRelative(await downwards('CVW', ends), 0.2 * Math.LN2, 1e-10);
    expectRelative(
      await downwards('NVW', ends),
      ((400 / 3) * (1000 ** -3 - 2000 ** -3)) / (1000 ** -2 - 2000 ** -2),
      1e-10,
    );
    // 1000(1 + (z/200)²), which both cubics reproduce.
    for (const options of ['SVW', 'PVW'])
      expectRelative(
        await downwards(options, '0 1000 /\n40 1040 /\n100 1250 /\n200 2000 /'),
        0.05 * Math.PI,
        1e-10,
      );
    expectRelative(
      await downwards('QVW', ends, { ssp: '2\n-1 1\n2000 2000\n4000 4000\n' }),
      0.1 * Math.LN2,
      1e-10,
    );
    const munk = await read({ options: 'AVW', profile: '' });
    expectRelative(
      1 / Math.hypot(...rayBy(munk, 'P').sourceSlowness),
      1500 * (1 + 0.00737 * (Math.exp(25 / 13) - 38 / 13)),
      1e-8,
    );
  });

  it('turn each unit of loss into the same t*', async () => {
    const nepers = 1e-4;
    const decibels = (nepers * 20) / Math.LN10;
    const losses = {
      N: nepers,
      M: decibels,
      F: 10 * decibels,
      W: 15 * decibels,
      Q: Math.PI / 15 / nepers,
      L: (15 * nepers) / (2 * Math.PI),
    };
    const lossOf = async (parts) => (100 * Math.PI * rayBy(await read(parts), 'P').tStar) / 400;
    for (const [unit, loss] of Object.entries(losses))
      expectRelative(
        await lossOf({ options: `CV${unit}`, profile: `0 1500 0 1 ${loss} /\n200 /` }),
        nepers,
        1e-9,
        unit,
      );
    // At 10 kHz, sea water takes about 1 dB/km.
    for (const [parts, expected] of [
      [{ options: 'CVWT' }, 1.19],
      [{ options: 'CVWF', extra: '10 35 8 0\n' }, 0.96],
    ]) {
      const { tStar } = rayBy(await read(environmentText(parts).replace('100.0', '10000')), 'P');
      expect((((1e4 * Math.PI * tStar) / 0.4) * 20) / Math.LN10).to.be.closeTo(expected, 0.02);
    }
  });

  it('take the bottom from a half-space, a long .bty or a .brc', async () => {
    const normal = [0.001, 50];
    expectClose(
      coefficient(rayBy(await read({ bottom: "'A' 0\n200 2000 0 1.5 /" }), 'bottom:r', normal)),
      [1 / 3, 0],
      1e-8,
    );
    const long = await read(
      { bottom: "'A*' 0\n200 2000 /" },
      { bty: "'LL'\n2\n-1 200 1500 0 3 0 0\n0.1 200 1500 0 4 0 0\n" },
    );
    expectClose(
      [
        [100, 50],
        [400, 50],
      ].map((receiver) => coefficient(rayBy(long, 'bottom:r', receiver))[0]),
      [0.5, 0.6],
      1e-8,
    );
    const table = await read({ bottom: "'F' 0" }, { brc: '2\n0 1 180\n90 0 0\n' });
    expectClose(coefficient(rayBy(table, 'bottom:r', [300, 50])), [0.5, -Math.PI / 2], 1e-8);
  });

  it('take the surface from an .ati, and hold both level beyond their points', async () => {
    const run = await read(
      { options: 'CVW *', bottom: "'R~' 0" },
      { ati: 'L\n2\n0 0\n0.1 20\n', bty: "'C'\n3\n0 200\n0.05 170\n0.1 150\n" },
    );
    expectClose(
      ['surface:r', 'bottom:r'].map((code) => rayBy(run, code, [800, 50]).length),
      [Math.hypot(800, 60), Math.hypot(800, 200)],
      1e-6,
    );
  });

  it('are refused with the line and the cause', async () => {
    for (const [parts, beside, code, ...words] of [
      [{ profile: '0 1500 /\n150 1490 /' }, {}, 'bad-file', 'Line 8', '200'],
      [{ profile: '0 1500 /\n0 1490 /\n200 1500 /' }, {}, 'bad-file', 'Line 7', 'beneath'],
      [{ profile: '0 15OO /\n200 1500 /' }, {}, 'bad-file', 'Line 6', '15OO'],
      [{ profile: '0 -1500 /\n200 1500 /' }, {}, 'bad-file', 'positive'],
      [{ profile: '0 1500,5 /\n200 1500 /' }, {}, 'bad-file', 'Line 6', 'decimal commas'],
      [{ options: 'XVW' }, {}, 'bad-file', 'Line 4', '"X"'],
      [{ depths: '4\n10 20 30 /' }, {}, 'bad-file', '3 receiver depths'],
      [{ bottom: "'G' 0\n200 3 /" }, {}, 'unsupported', 'half-space'],
      [{ run: 'A    3' }, {}, 'unsupported', 'BELLHOP3D'],
      [{ options: 'CVW *' }, {}, 'cannot-read', 'sea.ati'],
      [{ bottom: "'R*' 0" }, { bty: 'L\n2\n0 100\n1 260\n' }, 'invalid-medium', '260', '200'],
      [{ bottom: "'R*' 0" }, { bty: 'L\n2\n1 100\n0 160\n' }, 'bad-file', 'sea.bty', 'Line 4', 'rise'],
      [environmentText().slice(0, -14), {}, 'bad-file', 'ends before its step and box'],
    ])
      await expectRejection(read(parts, beside), code, ...words);
  });
});
