import fc from 'fast-check';
import { assign, Computation } from '../../../dist/waves/backends/computation.js';
import { loadOnThisThread } from '../../../dist/waves/backends/cpu/device.js';
import { expectClose, forAll } from '../../support/checks.js';
import { expectOperations } from '../../support/operation-truth.js';
import { AWKWARD_SHAPES, runOperations } from '../../support/operations.js';
import { noise } from '../../support/waves.js';

describe('the operations of a back end', () => {
  for (const [options, tolerance] of [
    [{}, 1e-6],
    [{ precision: 'float64' }, 1e-14],
    [{ threads: 3 }, 1e-6],
    [{ backend: 'gpujs' }, 1e-6],
  ])
    it(`are right with ${JSON.stringify(options)}`, async () => {
      for (const shape of [...AWKWARD_SHAPES, [1, 3, 1250]])
        expectOperations(shape, (await runOperations(shape, options)).results, tolerance);
    });
});

describe('a mapping on the CPU', () => {
  it('has the value of any expression, with branches shared and arrays overwritten', () => {
    const node = fc.tuple(fc.constantFrom('+', '-', '*', '*', 'max'), fc.nat(), fc.nat());
    const rules = { '+': (a, b) => a + b, '-': (a, b) => a - b, '*': (a, b) => a * b, max: Math.max };
    forAll(
      150,
      fc.property(
        fc.array(node, { maxLength: 14 }),
        fc.array(fc.nat(), { minLength: 3, maxLength: 3 }),
        (nodes, picks) => {
          const computation = new Computation('float64');
          const values = [1, 2, 3].map((seed) => noise(11, seed));
          const arrays = values.map((own) => computation.array([11], () => own));
          const known = [
            ...arrays.map((array, nth) => [array, values[nth]]),
            [0.5, values[0].map(() => 0.5)],
          ];
          const made = [...known];
          // Mostly the newest nodes, each once, so that there are lone products to fuse.
          const take = (pick) => (pick % 3 > 0 && made.length > 4 ? made.pop() : known[pick % known.length]);
          for (const [kind, first, second] of nodes) {
            const [[left, a], [right, b]] = [take(first), take(second)];
            known.push([{ kind, left, right }, a.map((value, at) => rules[kind](value, b[at]))]);
            made.push(known.at(-1));
          }
          const roots = picks.map(take);
          computation.program([assign(...arrays.map((array, nth) => [array, roots[nth][0]]))]);
          const device = loadOnThisThread(computation);
          device.run(0);
          for (const [nth, array] of arrays.entries())
            expectClose([...device.readNow(array)], [...roots[nth][1]], 1e-12);
        },
      ),
    );
  });
});
