// Runs each operation of a back end on awkward shapes, and returns the results. It also runs in a browser.
import { assign, forward, inverse } from '../../dist/waves/backends/computation.js';
import { difference, greaterOf, product, sum } from '../../dist/waves/backends/expressions.js';
import { computationFor, withDevice } from '../../dist/waves/backends/open.js';
import { noise } from './waves.js';

export const AWKWARD_SHAPES = [
  [1, 1, 30],
  [1, 7, 16],
  [5, 9, 7],
  [2, 17, 22],
  [1, 3, 67],
];

export const ROWS = {
  starts: Uint32Array.of(0, 2, 2, 5),
  columns: Uint32Array.of(1, 0, 2, 0, 1),
  weights: Float64Array.of(0.5, 2, -1, 3, 0.25),
};

export function inputsOf(shape) {
  const size = shape[0] * shape[1] * shape[2];
  return {
    a: noise(size, 1),
    b: noise(size, 2),
    row: noise(shape[2], 3),
    column: noise(shape[1], 4),
    samples: noise(6, 5),
  };
}

export async function runOperations(shape, options) {
  const computation = computationFor(options);
  const inputs = inputsOf(shape);
  const copyOf = (name) => computation.array(shape, () => inputs[name]);
  const [a, b, swapped, restored, field] = ['a', 'b', 'a', 'b', 'a'].map(copyOf);
  const [whole, undone] = [0, 1].map(() => ({ re: copyOf('a'), im: copyOf('b') }));
  const [half, spent] = [0, 1].map(() => computation.complexArray(shape.with(2, (shape[2] >> 1) + 1)));
  const [row, column] = [computation.line(inputs.row, 2, 3), computation.line(inputs.column, 1, 3)];
  const [series, recorded] = [
    computation.array([2, 1, 3], () => inputs.samples),
    computation.array([2, 1, 3]),
  ];
  const gain = { kind: 'tick', array: computation.array([2, 1, 1], () => [3, 5]) };
  const [shared, norm] = [product(a, row), computation.normOf(b)];
  const once = computation.program([
    ...[forward(whole), inverse(undone), forward(half, a), forward(spent, a), inverse(spent, restored), norm],
    assign([a, difference(sum(shared, product(b, column, 2)), 0.5)], [b, greaterOf(shared, b)], [swapped, b]),
  ]);
  const twice = computation.program([
    assign([field, product(field, gain)]),
    { kind: 'inject', field, series, nodes: Uint32Array.of(2, 9, 29), ...ROWS },
    { kind: 'record', field, series: recorded, ...ROWS, columns: Uint32Array.of(2, 29, 11, 29, 0) },
  ]);
  return withDevice(computation, options, async (device) => {
    device.run(once);
    device.run(twice, 2);
    const arrays = { a, b, swapped, restored, field, recorded, parts: norm.parts };
    for (const [name, { re, im }] of Object.entries({ whole, undone, half }))
      Object.assign(arrays, { [`${name}Re`]: re, [`${name}Im`]: im });
    const results = {};
    for (const [name, array] of Object.entries(arrays)) results[name] = Array.from(await device.read(array));
    results.parts = [results.parts.reduce((total, part) => total + part)];
    return { results, notes: [] };
  });
}
