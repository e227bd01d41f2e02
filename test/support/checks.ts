import { expect } from 'chai';
import fc from 'fast-check';
import { RaybeamError } from 'raybeam';

export { randomStream } from '../../dist/compare/cases/inverse/sampling.js';

export const PRECISIONS = ['float32', 'float64'];

function checkRefusal(error, code, parts) {
  // By name, since the tests' loader makes a second copy of what the package imports on demand.
  if (error?.name !== RaybeamError.name) throw error ?? new Error('Nothing was refused.');
  expect(error.code, error.message).to.equal(code);
  for (const part of parts) expect(error.message).to.include(part);
}

/** Asserts that `action` throws a RaybeamError with this code, whose message has all the parts. */
export function expectRefusal(action, code, ...parts) {
  let error: unknown;
  try {
    action();
  } catch (thrown) {
    error = thrown;
  }
  checkRefusal(error, code, parts);
}

export async function expectRejection(promise, code, ...parts) {
  const error = await promise.then(
    () => undefined,
    (thrown) => thrown,
  );
  checkRefusal(error, code, parts);
  return error;
}

export function expectClose(actual, expected, tolerance) {
  expect(actual).to.have.length(expected.length);
  expected.forEach((value, index) => {
    expect(actual[index], `item ${index}`).to.be.closeTo(value, tolerance);
  });
}

/** A seeded property test. PROPERTY_RUNS=100 runs each a hundred times as long. */
export const forAll = (runs, property) =>
  fc.assert(property, { seed: 20261220, numRuns: runs * Number(process.env.PROPERTY_RUNS ?? 1) });

export const sameBytes = (a, b) =>
  Buffer.from(a.buffer, a.byteOffset, a.byteLength).equals(Buffer.from(b.buffer, b.byteOffset, b.byteLength));

/** With FIGURES set, it prints the error too, for the documentation. */
export function below(label, error, limit) {
  if (process.env.FIGURES) console.log(`      ${label}: ${error.toPrecision(2)}`);
  expect(error, label).to.be.below(limit);
}
