// A beam's exponent at an offset (x, y, z) from its centre.
import { at } from '../../../src/numerics/kernel-parts/index';
import { CURVATURE, GAIN, PHASE, SHARPNESS, WAVENUMBER } from '../../layout';

/** Half of the quadratic form of a matrix in the record. */
function halfForm(beam: usize, matrix: i32, x: f64, y: f64, z: f64): f64 {
  return (
    x * (0.5 * x * at(beam, matrix) + y * at(beam, matrix + 1) + z * at(beam, matrix + 2)) +
    y * (0.5 * y * at(beam, matrix + 4) + z * at(beam, matrix + 5)) +
    0.5 * z * z * at(beam, matrix + 8)
  );
}

export function gainAt(beam: usize, x: f64, y: f64, z: f64): f64 {
  return at(beam, GAIN) - halfForm(beam, SHARPNESS, x, y, z);
}

export function phaseAt(beam: usize, x: f64, y: f64, z: f64): f64 {
  const linear = x * at(beam, WAVENUMBER) + y * at(beam, WAVENUMBER + 1) + z * at(beam, WAVENUMBER + 2);
  return at(beam, PHASE) + linear + halfForm(beam, CURVATURE, x, y, z);
}
