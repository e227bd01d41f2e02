// Rays against Bellhop, TauP and the eikonal tables, on public files.
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import {
  allArrivals,
  firstArrivals,
  Grid,
  isotropic,
  multivaluedTable,
  phaseArrivals,
  traceRays,
} from 'raybeam';
import { readEarthModel, readRayModel } from 'raybeam/node';
import { expectClose } from '../support/checks.js';
import { scratchFolder } from '../support/files.js';
import { dataFile, python } from '../support/outside.js';
import { acrossGradient, DEGREE, parseArrivals, parseRays } from '../support/rays.js';

const textOf = (name) => readFileSync(dataFile(name), 'utf8');
const report = (line) => console.log(`\n      ${line}`);

function valueOn(path, x) {
  const next = Math.max(
    1,
    path.findIndex(([along]) => along >= Math.min(x, path.at(-1)[0])),
  );
  const [[x0, z0], [x1, z1]] = [path[next - 1], path[next]];
  return z0 + ((z1 - z0) * (x - x0)) / (x1 - x0);
}

describe("Bellhop's Munk cases", () => {
  const folder = scratchFolder();
  const profile = [...textOf('bellhop/MunkB_Arr.env').matchAll(/^ *([\d.]+) +([\d.]+) +\/$/gm)].map(
    ([, depth, speed]) => [Number(depth), Number(speed)],
  );

  it("the ray is SciPy's to 0.11 m, and Bellhop's own to the error of its 500 m steps", () => {
    folder.summary('rays --out one.ray', dataFile('bellhop/MunkP_one_ray.env'));
    const [[own], [theirs]] = [folder.text('one.ray'), textOf('bellhop/MunkP_one_ray.ray')].map(
      (text) => parseRays(text).rays,
    );
    expect([own.angle, own.top, own.bottom]).to.deep.equal([theirs.angle, theirs.top, theirs.bottom]);
    const points = theirs.path.slice(0, -1);
    // The surface is a mirror, so the profile is unfolded about it.
    const exact = python(
      folder.path(),
      `
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicHermiteSpline, CubicSpline
z, c = np.array(${JSON.stringify(profile)}).T
h, d = np.diff(z), np.diff(c) / np.diff(z)
ends = [d[i] + h[i] * (d[i] - d[j]) / (h[i] + h[j]) for i, j in ((0, 1), (-1, -2))]
m = CubicSpline(z, c, bc_type=((1, ends[0]), (1, ends[1])))(z, 1)
m[1:-1] = (d[1:] * d[:-1] > 0) * np.sign(d[1:]) * np.clip(m[1:-1] * np.sign(d[1:]), 0, 3 * np.minimum(abs(d[1:]), abs(d[:-1])))
speed = CubicHermiteSpline(z, c, m)
rate = lambda x, y: [np.tan(y[1]), -np.sign(y[0]) * speed(abs(y[0]), 1) / speed(abs(y[0]))]
ray = solve_ivp(rate, [0, 10101], [1000, np.radians(-20)], rtol=1e-11, atol=1e-12, max_step=20, dense_output=True)
print(json.dumps(abs(ray.sol(${JSON.stringify(points.map(([x]) => x))})[0]).tolist()))`,
    );
    const farthest = (errors) => Math.max(...errors.map(Math.abs));
    const ours = points.map(([x]) => valueOn(own.path, x));
    const [fromExact, fromBellhop] = [exact, points.map(([, z]) => z)].map((depths) =>
      depths.map((z, index) => z - ours[index]),
    );
    const firstOff = points[fromBellhop.findIndex((error) => Math.abs(error) > 1)][0];
    report(
      `${farthest(fromExact).toFixed(3)} m from SciPy, ${Math.abs(exact.at(-1) - own.path.at(-1)[1]).toExponential(0)} m at the end; ${farthest(fromBellhop).toFixed(2)} m from Bellhop, over 1 m from ${firstOff.toFixed(0)} m on`,
    );
    expect(farthest(fromExact)).to.be.below(0.11);
    expect(own.path.at(-1)[1]).to.be.closeTo(exact.at(-1), 1e-3);
    expect(farthest(fromBellhop)).to.be.below(6.5);
    expect(firstOff).to.be.above(2000);
  });

  /** The range and the time of the ray from 4700 m back to 4700 m with an arrival's angles and bounces, in closed form. */
  function closedForm({ launch, arrival, top, bottom }) {
    const speedAt = (z) => valueOn(profile, z);
    const p = Math.cos(launch * DEGREE) / speedAt(4700);
    const along = (depths) => {
      const sum = { range: 0, time: 0 };
      for (let index = 1, turns = false; index < depths.length && !turns; index++) {
        const part = acrossGradient(
          p,
          speedAt(depths[index - 1]),
          speedAt(depths[index]),
          Math.abs(depths[index] - depths[index - 1]),
        );
        [sum.range, sum.time, turns] = [sum.range + 2 * part.range, sum.time + 2 * part.time, part.turns];
      }
      return sum;
    };
    const depths = profile.map(([depth]) => depth);
    const [up, down] = [
      along([4700, ...depths.filter((z) => z < 4700).reverse()]),
      along([4700, 4800, 5000]),
    ];
    // Loops above and beneath alternate. In these ranges no ray turns on both sides more than once.
    const extra = Number(launch > 0 && arrival < 0) - Number(launch < 0 && arrival > 0);
    const downs = bottom || Math.max(0, top + extra);
    return Object.fromEntries(
      ['range', 'time'].map((what) => [what, downs * down[what] + (downs - extra) * up[what]]),
    );
  }

  it('each path of MunkB_Arr.arr is found, and each arrival is that of the closed form', () => {
    folder.summary('arrivals --out a.arr', dataFile('bellhop/MunkB_Arr.env'));
    const [own, theirs] = [folder.text('a.arr'), textOf('bellhop/MunkB_Arr.arr')].map(parseArrivals);
    expect([own.sources, own.depths, own.ranges]).to.deep.equal([
      theirs.sources,
      theirs.depths,
      theirs.ranges,
    ]);
    const pathOf = ({ launch, arrival, top, bottom }) =>
      [Math.sign(launch), Math.sign(arrival), top, bottom].join();
    const [delays, ratios, turns, unmatched] = [[], [], [], []];
    own.ranges.forEach((range, index) => {
      for (const arrival of own.lists[0][index]) {
        const exact = closedForm(arrival);
        expectClose([exact.range / 1500, exact.time], [range / 1500, arrival.time], 1e-6);
      }
      for (const path of new Set(theirs.lists[0][index].map(pathOf))) {
        const parts = theirs.lists[0][index].filter((arrival) => pathOf(arrival) === path);
        const match = own.lists[0][index].find((arrival) => pathOf(arrival) === path);
        if (!match) unmatched.push({ range, ...parts[0] });
        else {
          delays.push(Math.max(...parts.map(({ time }) => Math.abs(time - match.time))));
          ratios.push(
            Math.abs(parts.reduce((sum, { amplitude }) => sum + amplitude, 0) / match.amplitude - 1),
          );
          turns.push(Math.abs(((parts[0].phase - match.phase + 900) % 360) - 180));
        }
      }
    });
    const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
    report(
      `${delays.length} paths, at most ${(1000 * Math.max(...delays)).toFixed(2)} ms apart; medians: ${(100 * median(ratios)).toFixed(2)}% in amplitude, ${median(turns).toFixed(3)}° in phase; ${unmatched.length} without a ray`,
    );
    expect(Math.max(...delays)).to.be.below(0.002);
    expect([median(ratios) < 0.005, median(turns) < 0.1, unmatched.length]).to.deep.equal([true, true, 3]);
    // Those are the skirts of Bellhop's beams. Two would need a ray steeper than the fan, and one a ray that turns beneath the floor.
    const grazing = Math.acos(valueOn(profile, 4700) / valueOn(profile, 5000)) / DEGREE - 1e-9;
    for (const { range, ...path } of unmatched) {
      if (path.bottom > 0)
        expect([Math.abs(path.launch), closedForm(path).range > range]).to.deep.equal([80, true]);
      else expect(closedForm({ ...path, launch: grazing }).range).to.be.below(range);
    }
  });
});

describe('TauP in iasp91', () => {
  const rows = textOf('earth1d/taup_iasp91_times.txt')
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([distance]) => /^\d/.test(distance));
  const phases = [
    'P',
    'S',
    'pP',
    'sP',
    'PP',
    'PcP',
    'ScS',
    'PKP',
    'PKIKP',
    'SKS',
    'p',
    's',
    'SS',
    'ScP',
    'PS',
    'PKiKP',
    'SKKS',
    'PKPPKP',
  ];

  for (const depth of [0, 100, 1000, 2889]) {
    it(`has the same arrivals from a depth of ${depth} km, within 0.02 s${depth === 100 ? '' : ' (heavy)'}`, async () => {
      const distances = [0, 45, 90, 160, 180];
      const { arrivals, notes } = phaseArrivals(await readEarthModel(dataFile('earth1d/iasp91.tvel')), {
        phases,
        depth,
        distances,
        paths: false,
      });
      const errors = distances.flatMap((distance, index) =>
        phases.flatMap((phase) => {
          // TauP lists a PP and an SS of no length.
          const expected = rows.filter(
            (row) =>
              row
                .slice(0, 3)
                .map((cell, column) => (column < 2 ? Number(cell) : cell))
                .join() === [distance, depth, phase].join() &&
              (Number(row[3]) > 0 || phase.length === 1),
          );
          const found = arrivals[index].filter(({ name }) => name === phase);
          expect(found, `${phase} at ${distance}°`).to.have.length(expected.length);
          return found.map(({ time, rayParameter }, rank) => {
            if (time > 0) expect(rayParameter).to.be.closeTo(Number(expected[rank][4]), 0.02);
            return Math.abs(time - Number(expected[rank][3]));
          });
        }),
      );
      report(`${errors.length} arrivals, at most ${Math.max(...errors).toFixed(3)} s apart`);
      expect([Math.max(...errors) < 0.02, notes]).to.deep.equal([true, []]);
    });
  }

  it('has the same path of P', async () => {
    const [[{ path, time }]] = phaseArrivals(await readEarthModel(dataFile('earth1d/iasp91.tvel')), {
      phases: ['P'],
      depth: 10,
      distances: [35],
    }).arrivals;
    expect(time).to.be.closeTo(412.43, 0.02);
    const points = textOf('earth1d/taup_iasp91_path_P_35deg.txt')
      .split('\n')
      .filter((line) => /^ *\d/.test(line))
      .map((line) => line.trim().split(/\s+/).map(Number));
    // It rounds distances to 1 km, and draws straight lines to the turning point.
    for (const [distance, radius] of points) expect(valueOn(path, distance)).to.be.closeTo(6371 - radius, 3);
  });
});

describe('smooth Marmousi', () => {
  const open = (name) => readRayModel(dataFile(`marmousi/${name}.dat`), { shape: [384, 122], spacing: 24 });
  const folder = scratchFolder();

  for (const source of [
    [6000, 2800],
    [4600, 0],
  ]) {
    it(`from ${source}, the earliest wavefront is the eikonal table wherever the table's own ray stays inside${source[1] > 0 ? ' (heavy)' : ''}`, async () => {
      const { medium } = await open('marmsmooth');
      const table = multivaluedTable(medium, { source });
      // The same spline, sampled by SciPy four times as finely, so that the marcher's own error is small.
      python(
        folder.path(),
        `
from scipy.interpolate import RectBivariateSpline
spline = RectBivariateSpline(np.arange(384), np.arange(122), np.loadtxt(${JSON.stringify(dataFile('marmousi/marmsmooth.dat'))}).reshape(384, 122))
spline(np.arange(1533) / 4, np.arange(485) / 4).tofile('fine.bin')`,
      );
      const velocity = new Float64Array(new Uint8Array(folder.bytes('fine.bin')).buffer);
      const eikonal = firstArrivals(
        isotropic({ grid: new Grid({ shape: [1533, 485], spacing: 6 }), velocity }),
        { source },
      );
      const { time } = table.pick('first');
      const errors = Array.from(time, (value, node) => value - eikonal.at(medium.grid.position(node)));
      const creeps = (node) =>
        eikonal
          .rayTo(medium.grid.position(node))
          .some(
            ([x, z]) =>
              Math.hypot(x - source[0], z - source[1]) > 48 && Math.min(x, z, 9192 - x, 2904 - z) < 3,
          );
      const late = [...errors.keys()].filter(
        (node) => errors[node] > 1e-3 && time[node] < Number.POSITIVE_INFINITY,
      );
      const sizes = errors
        .filter(Number.isFinite)
        .map(Math.abs)
        .sort((a, b) => a - b);
      const folded = table.counts().filter((count) => count >= 3).length;
      report(
        `${sizes.length} of ${time.length} nodes reached, ${folded} three times or more; median ${(1000 * sizes[sizes.length >> 1]).toFixed(2)} ms; ${sizes.filter((size) => size > 1e-3).length} over 1 ms`,
      );
      expect(
        errors.flatMap((error, node) => (error < -1e-3 ? [`${medium.grid.position(node)}: ${error}`] : [])),
      ).to.deep.equal([]);
      // From the surface, one node beside the left edge lacks a first arrival that is 10⁴ times weaker than its strongest.
      expect(late.filter((node) => !creeps(node))).to.have.length.at.most(source[1] === 0 ? 1 : 0);
      expect([late.length < 0.02 * time.length, folded > 0.05 * time.length]).to.deep.equal([true, true]);
    });
  }

  it('the search and the wavefronts find the same arrivals', async () => {
    const { medium } = await open('marmsmooth');
    const options = {
      source: [6000, 2800],
      receivers: Array.from({ length: 96 }, (_, index) => [96 * index + 48, 0]),
    };
    const [rays, fronts] = [
      allArrivals(medium, options),
      allArrivals(medium, { ...options, method: 'wavefront', resolution: 12 }),
    ];
    report(`${rays.arrivals.flat().length} arrivals`);
    rays.arrivals.forEach((list, receiver) => {
      expectClose(
        list.map(({ time }) => time),
        fronts.arrivals[receiver].map(({ time }) => time),
        1e-4,
      );
    });
  });

  it('is smooth enough for rays, and the hard model is not', async () => {
    const notes = await Promise.all(
      ['marmsmooth', 'marmhard'].map(
        async (name) => traceRays((await open(name)).medium, { source: [0, 0], count: 1 }).notes.length,
      ),
    );
    expect(notes).to.deep.equal([0, 1]);
  });
});
