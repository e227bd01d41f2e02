import { expect } from 'chai';
import { Grid } from 'raybeam';
import { below } from '../support/checks.js';
import { npyBytes, parseNpy, scratchFolder } from '../support/files.js';
import { python } from '../support/outside.js';
import { gaussianAt, gaussianTrace, ringOf } from '../support/photoacoustics.js';
import { onNodes } from '../support/wave-truths.js';
import { relativeError } from '../support/waves.js';

// In millimetres and seconds.
const grid = new Grid({ shape: [41, 41], spacing: 0.25, origin: [-5, -5] });
const [centre, sigma, timeStep, steps] = [[0.8, -0.5], 0.9, 1e-7, 110];
const sensors = ringOf(96, 4.5);
const truth = onNodes(grid, gaussianAt(centre, sigma));
const inside = (values) => values.filter((_, node) => Math.hypot(...grid.position(node)) < 4);
const WORDS = 'reconstruct water.json --sensors ring.csv --dt 1e-7 --out p0.npy';

describe('raybeam reconstruct', () => {
  const folder = scratchFolder();
  const errorOf = (name = 'p0.npy') =>
    relativeError(inside(parseNpy(folder.bytes(name)).values), inside(truth));
  let data: Float64Array;
  before(() => {
    const traceAt = ([x, z]) =>
      gaussianTrace({
        dimensions: 2,
        distance: Math.hypot(x - centre[0], z - centre[1]),
        speed: 1.5e6,
        sigma,
        timeStep,
        steps,
      });
    data = Float64Array.from(sensors.flatMap((sensor) => [...traceAt(sensor)]));
  });
  beforeEach(() => {
    const { shape, spacing, origin } = grid;
    folder.write(
      'water.json',
      JSON.stringify({
        grid: { shape, spacing, origin },
        lengthUnit: 'mm',
        velocityUnit: 'm/s',
        velocity: 1500,
      }),
    );
    folder.write('ring.csv', `x,z\n${sensors.join('\n')}\n`);
    folder.write('d.npy', npyBytes('<f8', [96, steps], data));
  });

  for (const [method, limit, more = '--threads 1'] of [
    ['time-reversal', 0.03],
    ['hamilton-green', 0.03, '--region -4,4,-4,4'],
    ['neumann', 0.01],
    ['curvelet', 0.1, '--iterations 15'],
  ])
    it(`recovers a pulse from the closed form, by ${method}`, () => {
      expect(folder.summary(`${WORDS} --data d.npy --method ${method} ${more} --plot p0.svg`)).to.include({
        method,
        sensors: 96,
        samples: steps,
      });
      below(method, errorOf(), limit);
      expect(folder.text('p0.svg')).to.include('initial pressure');
    });

  it('reads the same data from MATLAB, and from HDF5 laid out as k-Wave does', () => {
    python(
      folder.path(),
      `import h5py, scipy.io
d = np.load('d.npy')
scipy.io.savemat('d.mat', {'sensor_data': d, 'positions': np.zeros((2, 96)), 'dt': 1e-7})
with h5py.File('d.h5', 'w') as f: f['p'] = d.T[None]; f['other'] = d`,
    );
    folder.summary(`${WORDS} --data d.npy`);
    const expected = folder.bytes('p0.npy');
    for (const words of ['d.mat', 'd.h5 --variable p --transposed']) {
      folder.summary(`${WORDS} --data ${words}`);
      expect(folder.bytes('p0.npy').equals(expected), words).to.equal(true);
    }
    folder.refuses(`${WORDS} --data d.h5`, '--data-variable');
  });

  it("takes the sensors and the step from raybeam wave's traces", () => {
    folder.write(
      'start.npy',
      npyBytes(
        '<f8',
        grid.shape,
        onNodes(grid, (x, z) => gaussianAt([0, -2], 1.2)(x, z) * Math.cos(6 * z)),
      ),
    );
    folder.write(
      'line.csv',
      `x,z\n${Array.from({ length: 41 }, (_, nth) => `${nth / 4 - 5},-5`).join('\n')}\n`,
    );
    folder.summary('wave water.json --initial start.npy --receivers line.csv --time 7e-6 --out t.npy');
    folder.summary('reconstruct water.json --data t.npy --method fft --out p0.npy --plot-traces t.svg');
    below(
      'fft',
      relativeError(parseNpy(folder.bytes('p0.npy')).values, parseNpy(folder.bytes('start.npy')).values),
      0.02,
    );
  });

  it('names data that do not match the sensors, and a recording that is too short', () => {
    folder.write('flipped.npy', npyBytes('<f8', [steps, 96], data));
    folder.refuses(`${WORDS} --data flipped.npy`, '110 × 96', 'give --transposed');
    folder.write('few.npy', npyBytes('<f8', [48, 2 * steps], data));
    folder.refuses(`${WORDS} --data few.npy`, '96 sensors');
    folder.write('holed.npy', npyBytes('<f8', [96, steps], data.with(steps + 4, Number.NaN)));
    folder.refuses(`${WORDS} --data holed.npy`, 'Sample 4 of trace 1');
    folder.refuses(`${WORDS} --data d.npy --dt 0.1`, 'too long', 'units');
    folder.refuses(`${WORDS} --data d.npy --dt 1e-10`, 'too short');
    folder.refuses(`${WORDS} --data d.npy --method neumann --dt 2e-8`, 'too short');
    folder.write('bow.csv', 'x,z\n-4,-4\n4,4\n4,-4\n-4,4\n');
    folder.refuses(`${WORDS} --data d.npy --method neumann --outline bow.csv`, 'crosses itself');
    folder.refuses(`${WORDS} --data d.npy --tau 1`, '--tau', 'time-reversal');
    folder.refuses(`${WORDS} --data d.npy --method hamilton-green --region -4,4,-4`, '--region', 'has 3');
    expect(folder.summary(`${WORDS} --data d.npy --dt 2e-8`).notes.join()).to.include('too short for');
  });
});
