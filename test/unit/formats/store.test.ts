import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import fc from 'fast-check';
import { anisotropic, Grid, isotropic } from 'raybeam';
import { parseTableStore } from 'raybeam/formats';
import { below, expectRefusal, forAll, PRECISIONS, randomStream } from '../../support/checks.js';
import { caseG, distance } from '../../support/exact.js';
import { counted, largestChange, solvedAndStored, storeBytes } from '../../support/stores.js';

const tabulated = (grid, timeAt, Samples = Float32Array) =>
  Samples.from({ length: grid.size }, (_, node) => timeAt(grid.position(node)));
const pointSource = (grid, position, name?) => ({
  name,
  values: tabulated(grid, (point) => caseG.time(position, point)),
  facts: { points: [{ position, time: 0, slowness: 1 / caseG.velocity(...position) }] },
});

describe('a compact store', () => {
  it('holds its tolerance at every node of any table', () => {
    const shapes = fc.oneof(
      fc.tuple(fc.integer({ min: 2, max: 70 }), fc.integer({ min: 2, max: 9 })),
      fc.shuffledSubarray([2, 3, 5, 6, 35], { minLength: 3, maxLength: 3 }),
    );
    const faults = ['none', 'noise', 'kink', 'spikes', 'holes', 'all holes', 'no numbers'];
    const cases = fc.record({
      shape: shapes,
      geographic: fc.boolean(),
      precision: fc.constantFrom(...PRECISIONS),
      fault: fc.constantFrom(...faults),
      scale: fc.constantFrom(1e-6, 1, 1e3),
      start: fc.constantFrom(0, -3, 100),
      cellsOff: fc.constantFrom(0, 1e-7, 0.01, 0.5, -40),
      digits: fc.integer({ min: 0, max: 14 }),
      seed: fc.nat(1000),
    });
    forAll(
      120,
      fc.property(cases, ({ shape, geographic, precision, fault, scale, start, cellsOff, digits, seed }) => {
        const random = randomStream(seed + 1);
        const grid = new Grid({ shape, spacing: shape.map(() => 0.1 + random()), origin: -3, geographic });
        const position = grid.pointAt(shape.map((count) => Math.floor(count * random()) + cellsOff));
        const spoil = {
          none: (time) => time,
          noise: (time) => time + random(),
          kink: (time, [x]) => Math.min(time, 1 + Math.abs(x) / 9),
          spikes: (time) => (random() < 0.01 ? time * 1e12 : time),
          holes: (time, [x]) => (x > 5 || random() < 0.2 ? Number.POSITIVE_INFINITY : time),
          'all holes': () => Number.POSITIVE_INFINITY,
          'no numbers': (time) => [Number.NaN, Number.NEGATIVE_INFINITY][Math.floor(99 * random())] ?? time,
        }[fault];
        const values = tabulated(
          grid,
          (point) => scale * (start + spoil(distance(point, position) / (9 + point.at(-1)), point)),
          precision === 'float32' ? Float32Array : Float64Array,
        );
        const tolerance = scale * 10 ** -digits;
        const facts = { points: seed % 4 ? [{ position, time: scale * start }] : [] };
        const store = parseTableStore(storeBytes(grid, [{ values, facts }], tolerance));
        const stored = store.values(0);
        expect(stored).to.be.instanceOf(values.constructor);
        expect(largestChange(stored, values)).to.be.at.most(tolerance);
        const node = Math.floor(grid.size * random());
        expect(store.at(0, grid.position(node))).to.deep.equal(stored[node]);
      }),
    );
  });

  it('takes under a tenth of a bit for each node of a smooth 3-D table', () => {
    const grid = new Grid({ shape: [41, 41, 41], spacing: 25 });
    const { table, store, bytes } = solvedAndStored(
      isotropic({ grid, velocity: caseG.velocity }),
      [310, 505, 0],
      1e-4,
    );
    expect(largestChange(store.values(0), table.values)).to.be.at.most(1e-4);
    below('bits a node', (8 * bytes.length) / grid.size, 0.1);
  });

  describe('between the nodes', () => {
    const grid = new Grid({ shape: [70, 21], spacing: [10, 8] });
    const { velocity } = caseG;
    /** From a hundredth of a cell to a few dozen cells away. */
    const pointsRound = (on, centre) => {
      const random = randomStream(5);
      return Array.from({ length: 200 }, (_, nth) =>
        centre.map((place, axis) => place + on.spacing[axis] * (random() - 0.5) * 10 ** (nth / 50 - 2)),
      ).filter((point) => on.contains(point));
    };

    it('agrees with a closed form, right up to a source on a node, off one, or outside the grid', () => {
      for (const source of [
        [350, 80],
        [353, 81.5],
        [-4, -3],
      ]) {
        const store = parseTableStore(storeBytes(grid, [pointSource(grid, source)], 1e-6));
        const points = pointsRound(grid, source);
        expect(points.length).to.be.above(10);
        for (const point of points) {
          const exact = caseG.time(source, point);
          expect(store.at(0, point)).to.be.closeTo(exact, Math.min(1.2e-6, 2e-5 * exact));
        }
      }
    });

    const shale = { velocity, vs: 1000, epsilon: 0.25, delta: 0.1, gamma: 0.2, tilt: 0.5 };
    const cube = new Grid({ shape: [9, 8, 7], spacing: 10 });
    const sphere = new Grid({
      shape: [12, 11, 10],
      spacing: [0.01, 0.01, 1],
      origin: [175, 50, 0],
      geographic: true,
    });
    const hill = (x) => 30 + 20 * Math.sin(x / 90);
    const pair = [{ position: [100.01, 80] }, { position: [500, 41], time: 0.05 }];
    const CASES = {
      'by cell': [
        () => isotropic({ grid, velocity: (_, z) => (z < 88 ? 1500 : 2500), sampling: 'cell' }),
        [352, 70],
      ],
      'beside an obstacle': [
        () => isotropic({ grid, velocity, mask: (x, z) => +(x > 375 && x < 425 && z < 100) }),
        [352, 70],
      ],
      'under a hill': [() => isotropic({ grid, velocity, topography: hill }), [352, hill(352) + 1]],
      'from a late start': [() => isotropic({ grid, velocity }), [{ position: [352, 70], time: 2 }]],
      'from two points': [() => isotropic({ grid, velocity }), pair],
      'on a sphere': [() => isotropic({ grid: sphere, velocity: 6 }), [-184.953, 50.04, 3.3]],
      'for qP in tilted shale': [() => anisotropic({ grid, ...shale }), [352, 70]],
      'for qSV': [() => anisotropic({ grid, ...shale }), [350, 72], { mode: 'qSV' }],
      'in an orthorhombic solid': [
        () =>
          anisotropic({
            grid: cube,
            velocity: 3000,
            vs: 1500,
            epsilon1: 0.3,
            epsilon2: 0.1,
            azimuth: 1,
            tilt: 0.3,
          }),
        [41, 33, 28],
      ],
    };
    for (const [name, [mediumOf, source, options]] of Object.entries(CASES))
      it(`agrees with the table's own at, ${name}`, () => {
        const { table, store } = solvedAndStored(mediumOf(), source, 1e-5, options);
        expect(largestChange(store.values(0), table.values)).to.be.at.most(1e-5);
        const points = pointsRound(table.grid, source[0].position ?? source).filter((point) =>
          Number.isFinite(table.at(point)),
        );
        expect(points.length).to.be.above(100);
        const [own, stored] = [(point) => table.at(point), (point) => store.at(0, point)].map((at) =>
          points.map(at),
        );
        below(name, largestChange(stored, own), 1.5e-5);
      });

    it('finds from the times that the medium has become fast, and stops dividing by the distance', () => {
      const medium = isotropic({ grid, velocity: (_, z) => (z < 20 ? 300 : 4000) });
      const { table, store } = solvedAndStored(medium, [352, 0], 1e-5);
      const points = pointsRound(grid, [352, 33]).filter(([, z]) => z > 32);
      // Dividing throughout would be off by 6e-4 s.
      below(
        'under a slow layer',
        largestChange(
          points.map((point) => store.at(0, point)),
          points.map((point) => table.at(point)),
        ),
        6e-5,
      );
    });

    it('has no time in the air, or inside an obstacle', () => {
      const at = (name, point) => solvedAndStored(CASES[name][0](), CASES[name][1], 1e-4).store.at(0, point);
      expect(at('under a hill', [141, hill(141) - 17])).to.equal(Number.POSITIVE_INFINITY);
      expect(at('beside an obstacle', [401, 50])).to.equal(Number.POSITIVE_INFINITY);
    });
  });

  describe('as a file', () => {
    const grid = new Grid({ shape: [66, 4], spacing: 10 });
    const tables = [pointSource(grid, [100, 0], 'a'), pointSource(grid, [200, 0], 'b')];
    const bytes = storeBytes(grid, tables, 1e-4);
    const readAll = (file) => {
      const store = parseTableStore(file);
      return store.sources.map((_, source) => store.values(source));
    };

    it('is read in small parts, through a cache that keeps to its size', () => {
      const wide = new Grid({ shape: [1300, 4], spacing: 10 });
      const random = randomStream(1);
      const rough = { values: tabulated(wide, random), facts: { points: [] } };
      const file = counted(storeBytes(wide, new Array(5).fill(rough), 1e-4));
      const store = parseTableStore(file, { cacheBytes: 6000 });
      const bytesFor = (x) => {
        const before = file.bytesRead;
        store.at(3, [x, 15]);
        return file.bytesRead - before;
      };
      expect(bytesFor(25)).to.be.above(0);
      expect(file.bytesRead / file.size).to.be.below(0.03);
      expect([bytesFor(1000) > 0, bytesFor(35), bytesFor(1015)]).to.deep.equal([true, 0, 0]);
      for (const x of [2000, 3000, 4000]) bytesFor(x);
      expect(bytesFor(25)).to.be.above(0);
    });

    it('is refused with any one byte changed, and cut short anywhere', () => {
      for (let at = 0; at < bytes.length; at++) {
        const isVersion = at >= 8 && at < 12;
        const damaged = Uint8Array.from(bytes).with(at, bytes[at] ^ (1 << (at % 8)));
        expectRefusal(
          () => readAll(damaged),
          isVersion ? 'unsupported' : 'bad-file',
          isVersion ? 'Upgrade' : '',
        );
        expectRefusal(() => parseTableStore(bytes.subarray(0, at)), 'bad-file');
      }
    });

    it("refuses a record in another source's place", () => {
      const sources = parseTableStore(bytes).sources.toReversed();
      expectRefusal(() => readAll(storeBytes(grid, tables, 1e-4, { sources })), 'bad-file', 'another source');
    });

    it('finds a source by its name or its index, and refuses what it does not hold', () => {
      const store = parseTableStore(Uint8Array.from(bytes).buffer);
      expect([store.at('b', [200, 0]), store.at(0, [100, 0])]).to.deep.equal([0, 0]);
      expectRefusal(() => store.at('c', [0, 0]), 'invalid-argument', '"c"');
      expectRefusal(() => store.values(2), 'invalid-argument', '0 to 1');
      expectRefusal(() => store.at(0, [0, 31]), 'outside-grid');
      expectRefusal(() => parseTableStore('t.rbt'), 'invalid-argument', 'openTableStore');
      expectRefusal(() => parseTableStore(bytes, { cache: 1 }), 'unknown-option', 'cacheBytes');
      const twins = parseTableStore(storeBytes(grid, [tables[0], tables[0]], 1e-4));
      expectRefusal(() => twins.values('a'), 'invalid-argument', 'index');
    });

    it('opens from version 1', () => {
      // v = 2000 + 0.5 z, with an obstacle in the far corner.
      const store = parseTableStore(readFileSync('test/fixtures/v1/tables.rbt'));
      expect([store.grid.shape, store.tolerance, store.lengthUnit]).to.deep.equal([[70, 12], 1e-6, 'm']);
      const points = Array.from({ length: 60 * 12 }, (_, node) => store.grid.position(node));
      const near = store.values('west').subarray(0, points.length);
      below(
        'one point',
        largestChange(
          near,
          points.map((point) => caseG.time([105, 0], point)),
        ),
        2e-5,
      );
      const pair = (point) => Math.min(caseG.time([100, 50], point), 0.01 + caseG.time([500, 50], point));
      below('two points', largestChange(store.values(1).subarray(0, points.length), points.map(pair)), 2e-5);
      expect(store.at('west', [690, 110])).to.equal(Number.POSITIVE_INFINITY);
    });
  });
});
