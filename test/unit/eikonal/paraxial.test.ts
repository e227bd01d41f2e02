import { expect } from 'chai';
import fc from 'fast-check';
import { allArrivals, anisotropic, Grid, isotropic, multivaluedTable } from 'raybeam';
import { multivaluedTables, receiverArrivals } from 'raybeam/node';
import { hermite, hermiteRoots } from '../../../dist/eikonal/multivalued/hermite.js';
import { planOf } from '../../../dist/eikonal/multivalued/plan.js';
import { ParaxialSolver } from '../../../dist/eikonal/multivalued/solver.js';
import { expectRefusal, forAll, sameBytes } from '../../support/checks.js';
import { caseOn, differences, raysOf, solved } from '../../support/paraxial.js';
import { boxGrid, DEGREE } from '../../support/rays.js';

const MATCHING = { method: 'slowness-matching' };
const LIOUVILLE = { method: 'liouville' };
const VARIANTS = {
  'slowness matching': MATCHING,
  'polished level sets': { ...LIOUVILLE, scheme: 'weno', angleCount: 65 },
  'the semi-Lagrangian scheme': { ...LIOUVILLE, scheme: 'semi-lagrangian', angleCount: 17 },
};

describe('slowness matching', () => {
  it('has every arrival of S1, with the amplitudes and caustics of dynamic rays', () => {
    const { arrivals, error, notes } = solved('S1', 84, { ...MATCHING, stripThickness: 0.25 });
    expect(error).to.be.below(2e-5);
    expect(differences(arrivals, raysOf('S1')).amplitude).to.be.below(0.02);
    expect(notes).to.deep.equal([]);
  });

  it('chooses its own strips in L2', () => {
    expect(solved('L2', 40, MATCHING).error).to.be.below(1e-3);
  });

  it('warns of strips in which rays may cross', () => {
    const { medium, ends } = caseOn('L2', 10);
    const { notes } = allArrivals(medium, { ...ends, ...MATCHING, stripThickness: 1, aperture: 0.5 });
    expect(notes.join()).to.include('--strip-thickness');
  });

  it('says when it may have lost steep rays, and has them all at the resolution that it asks for', () => {
    const { medium, ends, truth } = caseOn('L1', 40);
    const options = {
      ...ends,
      ...MATCHING,
      aperture: 66 * DEGREE,
      receivers: [
        [0.25, 2],
        [0.375, 2],
      ],
    };
    const [, asked] =
      /may be missing.*--resolution of ([\d.]+)/.exec(allArrivals(medium, options).notes.join()) ?? [];
    expect(Number(asked)).to.be.closeTo(2.5 / 80, 1e-4);
    const { arrivals, notes } = allArrivals(medium, { ...options, resolution: Number(asked) });
    expect(notes).to.deep.equal([]);
    // The earliest ray to each leaves at more than 69°.
    arrivals.forEach((list, at) => {
      const inside = truth[at + 2].slice(1);
      expect(list).to.have.length(inside.length);
      for (const [rank, [time]] of inside.entries()) expect(list[rank].time).to.be.closeTo(time, 1e-3);
    });
  });

  it('says so too where the last ray of a table only seems to be beyond the aperture', () => {
    const { notes } = allArrivals(caseOn('L1', 80).medium, {
      ...MATCHING,
      source: [0.41, 0.13],
      receivers: [[0, 0.42]],
      aperture: 75 * DEGREE,
    });
    expect(notes.join()).to.include('may be missing');
  });

  it('builds no table for a second source on a node, and one from a single point for any other', () => {
    const { medium, ends } = caseOn('L2', 20);
    const sources = [
      [0, 0],
      [0.3, 0],
      [0.123, 0],
    ];
    const options = { ...MATCHING, aperture: 0.6, resolution: 0.1 };
    const solver = new ParaxialSolver(
      planOf(medium, options, { sources, receivers: ends.receivers, known: [] }),
    );
    const build = solver.method.build.bind(solver.method);
    const built = sources.map((_, source) => {
      const tops = [];
      solver.method.build = (strip) => tops.push(strip.topCount) && build(strip);
      solver.lists(source);
      return tops;
    });
    expect(built[0].length).to.be.above(2);
    expect(built.slice(1)).to.deep.equal([[], [1]]);
  });
});

describe('Liouville level sets', () => {
  for (const [name, cells] of [
    ['L1', 160],
    ['L2', 128],
  ])
    for (const scheme of ['weno', 'semi-lagrangian'])
      it(`polish ${name} from the scheme ${scheme}`, () => {
        const { arrivals, error, notes } = solved(name, cells, {
          ...LIOUVILLE,
          scheme,
          angleCount: cells + 1,
        });
        expect(error).to.be.below(1e-6);
        expect(differences(arrivals, raysOf(name)).amplitude).to.be.below(2e-3);
        expect(notes).to.deep.equal([]);
      });

  it('are good on the latest branch of L1 without polishing, and say that others may not be', () => {
    const options = { ...LIOUVILLE, angleCount: 161, polish: false };
    const { error, latest, notes, arrivals } = solved('L1', 160, { ...options, scheme: 'weno' });
    expect(latest).to.be.below(5e-4);
    expect(error).to.be.within(1e-3, 4e-2);
    expect(notes.join()).to.include('Unpolished');
    expect(arrivals[1].map(({ caustics }) => caustics)).to.deep.equal([0, 0, 1]);
    const traced = solved('L1', 160, options);
    expect(traced.error).to.be.below(5e-4);
    expect(differences(traced.arrivals, raysOf('L1')).amplitude).to.be.below(0.05);
  });

  it('drop the roots that came in through a boundary', () => {
    const { medium, ends } = caseOn('L1', 80);
    for (const polish of [true, false]) {
      const options = {
        ...ends,
        ...LIOUVILLE,
        scheme: 'weno',
        angleCount: 81,
        aperture: 60 * DEGREE,
        polish,
      };
      const { arrivals, shadowed } = allArrivals(medium, options);
      expect(shadowed).to.deep.equal([4, 5]);
      expect(arrivals[1]).to.have.length(1);
    }
  });

  it('carry the closed form of a uniform medium, L3', () => {
    const medium = isotropic({ grid: boxGrid(41, [-2, 2], [0, 1]), velocity: 2 });
    const receivers = [-30, 0, 10, 45].map((degrees) => [Math.tan(degrees * DEGREE), 1]);
    for (const [scheme, tolerance] of [
      ['weno', 2e-6],
      ['semi-lagrangian', 2e-7],
    ]) {
      const options = { ...LIOUVILLE, scheme, angleCount: 25, aperture: 60 * DEGREE, polish: false };
      allArrivals(medium, { source: [0, 0], receivers, ...options }).arrivals.forEach((list, at) => {
        expect(list).to.have.length(1);
        expect(list[0].time, scheme).to.be.closeTo(Math.hypot(...receivers[at]) / 2, tolerance);
      });
    }
  });
});

for (const [name, variant] of Object.entries(VARIANTS))
  describe(`all arrivals by ${name}`, () => {
    const grid = new Grid({ shape: [21, 17], spacing: [50, 40], origin: [-300, 100] });
    const uniform = isotropic({ grid, velocity: 2000 });

    it('are the distance inside the aperture of a uniform medium, and none outside it, from any source', () => {
      const aperture = 52 * DEGREE;
      for (const source of [
        [200, 100],
        [-300, 100],
        [213, 237],
        [700, 700],
        [0, 740],
      ]) {
        const table = multivaluedTable(uniform, { source, aperture, ...variant });
        expect(table.method).to.equal(variant.method);
        for (let node = 0; node < grid.size; node++) {
          const [x, z] = grid.position(node).map((value, axis) => value - source[axis]);
          const [list, angle, label] = [
            table.atNode(node),
            Math.atan2(x, z),
            `${source} to ${grid.position(node)}`,
          ];
          if (Math.abs(Math.abs(angle) - aperture) < 1e-3) continue;
          expect(list, label).to.have.length(Math.abs(angle) < aperture ? 1 : 0);
          if (list.length === 0 || Math.hypot(x, z) === 0) continue;
          expect((list[0].time * 2000) / Math.hypot(x, z), label).to.be.closeTo(1, 2e-4);
          expect(list[0].amplitude * Math.hypot(x, z) ** 0.5, label).to.be.closeTo(1, 0.02);
          expect(list[0].takeoff, label).to.be.closeTo(angle, 2e-3);
        }
      }
    });

    it('count once a ray that lies on a node of their own grids', () => {
      // Each ray leaves a node of the top, and arrives at one of the angles or at a node.
      const angles = Array.from({ length: 15 }, (_, nth) => (nth - 7) * 0.1);
      for (const source of [
        [200, 100],
        [50, 100],
        [333.3, 100],
      ]) {
        const receivers = [120, 260, 380].flatMap((z) => [
          ...angles.map((angle) => [source[0] + z * Math.tan(angle), 100 + z]),
          ...[-100, -50, 50, 100].map((x) => [source[0] + x, 100 + z]),
        ]);
        for (const more of variant.scheme ? [{}, { polish: false }] : [{}]) {
          const { arrivals } = allArrivals(uniform, {
            source,
            receivers,
            aperture: 0.8,
            ...variant,
            ...more,
          });
          expect(arrivals.map(({ length }) => length)).to.deep.equal(receivers.map(() => 1));
        }
      }
    });

    it('agree with rays in each direction, with density and loss', () => {
      const medium = isotropic({
        grid,
        velocity: (x, z) => 2000 + 0.5 * x + 0.8 * z + 60 * Math.sin(x / 200 + z / 300),
        density: (x, z) => 2000 + x - z / 2,
        q: (x, z) => 50 + x / 20 + z / 10,
      });
      const source = [190, 410];
      for (const [direction, receivers] of Object.entries({
        '+z': [
          [0, 740],
          [333, 611],
        ],
        '-z': [
          [0, 100],
          [290, 222],
        ],
        '+x': [
          [700, 200],
          [555, 600],
        ],
        '-x': [
          [-300, 200],
          [-111, 600],
        ],
      })) {
        const { arrivals } = allArrivals(medium, { source, receivers, direction, ...variant });
        const most = differences(arrivals, allArrivals(medium, { source, receivers }).arrivals);
        expect(most.time, direction).to.be.below(2e-5);
        expect(Math.max(most.takeoff, most.incidence), direction).to.be.below(1e-3);
        expect(Math.max(most.amplitude, most.tStar), direction).to.be.below(0.01);
      }
    });

    it('pass through the perfect focus of a waveguide', () => {
      // Every ray from the axis of c = cosh x meets it again at z = π, and x obeys sinh x = tan θ₀ sin z.
      const medium = isotropic({
        grid: new Grid({ shape: [31, 61], spacing: 0.08, origin: [-1.2, 0] }),
        velocity: (x) => Math.cosh(x),
      });
      const receivers = [-0.4, 0, 0.1, 0.5].map((x) => [x, 4.6]);
      const { arrivals } = allArrivals(medium, { source: [0, 0], receivers, aperture: 0.8, ...variant });
      arrivals.forEach((list, at) => {
        const [x, z] = receivers[at];
        expect(list.map(({ caustics }) => caustics)).to.deep.equal([1]);
        expect(list[0].time).to.be.closeTo(2 * Math.PI - Math.acos(Math.cos(z) / Math.cosh(x)), 2e-4);
        expect(list[0].takeoff).to.be.closeTo(Math.atan(Math.sinh(x) / Math.sin(z)), 5e-3);
      });
    });

    it('are the same on workers', async () => {
      const [sources, receivers] = [
        [
          [0, 100],
          [130, 100],
          [77, 300],
        ],
        [
          [100, 700],
          [700, 110],
        ],
      ];
      const options = { ...variant, aperture: 0.7 };
      const [tables, lists] = [[], []];
      for await (const table of multivaluedTables(uniform, { sources, threads: 2, ...options }))
        tables.push(table);
      for await (const list of receiverArrivals(uniform, { sources, receivers, threads: 1, ...options }))
        lists.push(list);
      sources.forEach((source, nth) => {
        expect(
          sameBytes(tables[nth].columns.time, multivaluedTable(uniform, { source, ...options }).columns.time),
        ).to.equal(true);
        expect(lists[nth]).to.deep.equal(allArrivals(uniform, { source, receivers, ...options }));
        expect(lists[nth].shadowed).to.deep.equal([1]);
      });
    });
  });

describe('the Eulerian methods', () => {
  const grid = boxGrid(9, [0, 1], [0, 1]);

  it('refuse other media, and name a method that takes them', () => {
    for (const variant of [MATCHING, LIOUVILLE]) {
      const cube = isotropic({ grid: boxGrid(5, [0, 1], [0, 1], [0, 1]), velocity: 1 });
      expectRefusal(
        () => multivaluedTable(cube, { source: [0, 0, 0], ...variant }),
        'unsupported',
        '3-D',
        '"wavefront"',
      );
      const shale = anisotropic({ grid, velocity: 2, vs: 1, epsilon: 0.2, delta: 0.1 });
      expectRefusal(
        () => multivaluedTable(shale, { source: [0, 0], ...variant }),
        'unsupported',
        '"wavefront"',
      );
    }
  });

  it('refuse bad options before any work', () => {
    const medium = isotropic({ grid, velocity: 1 });
    for (const [options, ...parts] of [
      [{ ...MATCHING, aperture: 70 }, 'radians'],
      [{ ...MATCHING, direction: 'down' }, '+z'],
      [{ ...MATCHING, stripThickness: 0.1, resolution: 0.1 }, 'too thin'],
      [{ ...LIOUVILLE, angleCount: 20.5 }, 'whole'],
      [{ ...LIOUVILLE, scheme: 'semi-lagrangian', resolution: 0.1 }, 'resolution'],
      [{ method: 'level-sets' }, 'liouville', 'wavefront'],
    ])
      expectRefusal(
        () => multivaluedTable(medium, { source: [0, 0], ...options }),
        'invalid-argument',
        ...parts,
      );
    expectRefusal(
      () => multivaluedTable(medium, { source: [0, 0], ...MATCHING, polish: false }),
      'unknown-option',
      'polish',
    );
    expectRefusal(
      () =>
        multivaluedTables(medium, {
          sources: [
            [0, 0],
            [2, 0],
          ],
          ...LIOUVILLE,
        }),
      'outside-grid',
      'Source 1',
    );
  });

  it('find every change of sign of a cubic', () => {
    const number = fc.integer({ min: -1000, max: 1000 }).map((value) => value / 100 + 0.003);
    forAll(
      300,
      fc.property(fc.tuple(number, number, number, number), (ends) => {
        const roots = new Float64Array(3);
        const count = hermiteRoots(...ends, roots);
        const signs = Array.from({ length: 4001 }, (_, step) => hermite(...ends, step / 4000) > 0);
        expect(count).to.equal(signs.filter((sign, step) => step > 0 && sign !== signs[step - 1]).length);
        for (const root of roots.subarray(0, count)) expect(hermite(...ends, root)).to.be.closeTo(0, 1e-8);
      }),
    );
  });
});
