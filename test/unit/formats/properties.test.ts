// Properties of every reader: what is written reads back, and damage gives a RaybeamError or a model.
import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import fc from 'fast-check';
import { RaybeamError } from 'raybeam';
import { openArchive, openDataset, readControl } from '../../../dist/src/datasets/index.js';
import { bytesOf } from '../../../dist/src/formats/bytes.js';
import { parsePoints } from '../../../dist/src/formats/text/points.js';
import { saveDataset, withInputFiles, withOutputFiles } from '../../../dist/src/node/index.js';
import { grids, samplings } from '../../support/arbitraries.js';
import { expectClose, forAll, randomStream } from '../../support/checks.js';
import { npyBytes, scratchFolder } from '../../support/files.js';
import { environmentText } from '../../support/rays.js';
import { segyBytes } from '../../support/segy.js';

describe('writing a model and reading it back', () => {
  const folder = scratchFolder();

  for (const extension of ['npy', 'bin', 'rsf', 'h5', 'segy', 'csv', 'hdr']) {
    it(`keeps its values and its geometry in .${extension}`, () =>
      forAll(
        25,
        fc.asyncProperty(
          grids(),
          samplings,
          fc.nat(),
          async ({ shape, spacing, origin }, anySampling, seed) => {
            // NonLinLoc has only cells, and takes two equal planes for a section.
            const sampling = extension === 'hdr' ? 'cell' : anySampling;
            const random = randomStream(seed);
            const speeds = new Float32Array(shape.reduce((a, b) => a * b)).map(() => 1 + 5 * random());
            const metadata = { spacing, origin, sampling, lengthUnit: 'km', velocityUnit: 'km/s' };
            const path = folder.path(`m.${extension}`);
            await withOutputFiles([], async (outputs) => {
              saveDataset(
                { shape, metadata, precision: 'float32', values: () => speeds.slice() },
                path,
                outputs,
              );
            });
            await withInputFiles(async ({ open }) => {
              const back = await openDataset(path, open, extension === 'csv' ? { sampling } : {});
              const own = (list) => list.slice(-shape.length);
              expect(own(back.shape)).to.deep.equal([...shape]);
              expect(back.metadata).to.include({ sampling, lengthUnit: 'km', velocityUnit: 'km/s' });
              expectClose(
                [...own(back.metadata.spacing), ...own(back.metadata.origin)],
                [...spacing, ...origin],
                1e-4 * Math.min(...spacing),
              );
              const values = back.values('float32');
              expect(
                speeds.findIndex(
                  (speed, index) => !(Math.abs(values[index] - speed) <= (extension === 'hdr' ? 2e-6 : 0)),
                ),
              ).to.equal(-1);
            });
          },
        ),
      ));
  }
});

describe('writing points and reading them back', () => {
  it('keeps them, whatever the separator, the decimal mark, the encoding and the line ends', () => {
    const point = fc.record({
      name: fc
        .stringMatching(/^[A-Zé][\w ,;"|é-]{0,8}\w$/)
        .filter((name) => !/^(nan|inf|sum|mean|total)$/i.test(name)),
      position: fc.array(
        fc.integer({ min: -1e9, max: 1e9 }).map((n) => (2 * n + 1) / 1e4),
        { minLength: 3, maxLength: 3 },
      ),
    });
    const styles = fc.constantFrom([',', '.'], [';', ','], ['\t', ','], ['\t', '.'], [' ', '.'], ['|', '.']);
    const property = fc.property(
      fc.array(point, { minLength: 1 }),
      styles,
      fc.constantFrom('utf8', 'utf16le'),
      fc.constantFrom('\n', '\r\n', '\r'),
      (points, [separator, mark], encoding, end) => {
        const rows = points.map(({ name, position }) => [
          `"${name.replaceAll('"', '""')}"`,
          ...position.map((value) => String(value).replace('.', mark)),
        ]);
        const text = [['name', 'x', 'y', 'z'], ...rows].map((cells) => cells.join(separator)).join(end);
        expect(
          parsePoints(bytesOf(Buffer.from(`\ufeff${text}`, encoding)), { dimensions: 3 }).points,
        ).to.deep.equal(points.map((each) => ({ ...each })));
      },
    );
    forAll(300, property);
  });
});

describe('a damaged file', () => {
  const fixtures = (group) =>
    readdirSync(`test/fixtures/${group}`)
      .filter((name) => name !== 'README.md')
      .map((name) => [name, readFileSync(`test/fixtures/${group}/${name}`)]);
  const floats = Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8);
  const control =
    'TRANS LAMBERT WGS-84 43 7 42 44 0\nVGOUT m\nVGTYPE P\nVGGRID 2 9 9 0 0 0 1 1 1 SLOW_LEN\nLAYER 0 4 0 2 0 2 0\nGTFILES m t P\nGTMODE GRID2D ANGLES_NO\nGTSRCE A LATLONDM 43 5 N 7 5 E 0 1\n';
  const files = new Map([
    ...fixtures('foreign'),
    ...fixtures('v1'),
    ...Object.entries({
      'a.npy': npyBytes('<f4', [2, 4], floats),
      'a.sgy': segyBytes(
        [0, 1, 2, 3].map((n) => ({ samples: [1, 2], fields: { 189: n >> 1, 193: n & 1 } })),
        { format: 1 },
      ),
      'a.hdr': '2 2 2 0 0 0 1 1 1 SLOW_LEN FLOAT\nTRANSFORM NONE\n',
      'a.buf': Buffer.from(floats.buffer),
      'matrix.txt': '1.5 2 3 4 5\n6 7 8 9 10\n',
      'table.csv': 'x (m),z (m),v\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n',
      'a.tvel': 'P\nS\n0 5 3 2\n9 6 3 2\n9 8 4 3\n',
      'a.nd': '0 5 3 2\n9 6 3 2\nmantle\n9 8 4 3\n',
      'a.in': control,
      'a.env': environmentText({ bottom: "'A*' 0\n200 1700 300 1.8 0.5 1 /" }),
      'a.bty': "'C'\n3\n0 200\n0.5 150\n1 180\n",
      'points.csv': 'name;x;z\n"A";1,5;2\nB;3;4\n',
      'fdsn.txt': '#Network|Station|Latitude|Longitude|Elevation|SiteName\nTA|A|48.7|-122.7|23.0|Bay, WA\n',
    }).map(([name, data]) => [name, Buffer.from(data)]),
  ]);
  const OPTIONS = {
    'packed.npz': { variable: 'vp' },
    'a.tvel': { shape: [2, 9], spacing: 1 },
    'a.nd': { shape: [2, 9], spacing: 1 },
  };
  const OPENED_BY = { 'a.buf': 'a.hdr', 'a.bty': 'a.env', 'tables.rsf@': 'tables.rsf' };

  async function readWith(name, data) {
    const open = (path) => (files.has(path) ? bytesOf(path === name ? data : files.get(path)) : undefined);
    if (name === 'a.in') return readControl(name, open);
    if (name === 'arrivals.npz') return (await openArchive(open(name)))?.read(0);
    if (name === 'points.csv') return parsePoints(open(name), { dimensions: 2 });
    if (name === 'fdsn.txt')
      return parsePoints(open(name), { dimensions: 3, geographic: true, lengthUnit: 'km' });
    const dataset = await openDataset(
      OPENED_BY[name] ?? name.replace(/(\.npy|\.rsf)\.json$/, '$1'),
      open,
      OPTIONS[name] ?? {},
    );
    expect(dataset.shape.reduce((a, b) => a * b)).to.be.below(1e6);
    return dataset.values('float32');
  }

  const refusal = (name, data) =>
    readWith(name, data).then(
      () => undefined,
      (error) => {
        if (!(error instanceof RaybeamError)) throw error;
        return error;
      },
    );

  for (const [name, whole] of files) {
    // The HDF5 library is not ours, so its files are only cut short.
    const changes = fc.array(
      fc.tuple(fc.nat(whole.length - 1), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff, ...Buffer.from('9-e."\n'))),
      { maxLength: name.endsWith('.h5') ? 0 : 4 },
    );
    const isBinary = /\.(np[yz]|nc|h5|buf|rsf@)$/.test(name);

    it(`gives a RaybeamError or reads, and nothing else: ${name}`, async () => {
      expect(await refusal(name, whole)).to.equal(undefined);
      await forAll(
        120,
        fc.asyncProperty(changes, fc.option(fc.nat(whole.length - 4), { freq: 2 }), async (edits, cut) => {
          const data = Buffer.from(whole);
          // Most of a SEG-Y file is empty, so half the edits go to its binary header.
          for (const [at, byte] of edits)
            data[/\.se?gy$/.test(name) && at % 2 ? 3200 + (at % 400) : at] = byte;
          const error = await refusal(name, data.subarray(0, cut ?? data.length));
          if (isBinary && cut !== null && edits.length === 0) expect(error).to.be.instanceOf(RaybeamError);
        }),
      );
    });
  }
});
