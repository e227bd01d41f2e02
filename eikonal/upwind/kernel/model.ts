// The slowness on the grid, in units of its least, with lengths from the first node in units of the shortest spacing.

let slowness: usize = 0;
export let countX = 0;
export let countZ = 0;
export let stepX: f64 = 1;
export let stepZ: f64 = 1;

export function setModel(values: usize, nx: i32, nz: i32, dx: f64, dz: f64): void {
  slowness = values;
  countX = nx;
  countZ = nz;
  stepX = dx;
  stepZ = dz;
}

export function isInModel(x: f64, z: f64): bool {
  return x > -1e-6 && z > -1e-6 && x < f64(countX - 1) * stepX + 1e-6 && z < f64(countZ - 1) * stepZ + 1e-6;
}

/** Bilinear. Beyond the model it is that of the nearest edge, so that no path there is a short cut. */
export function slownessAt(x: f64, z: f64): f64 {
  const along = min(max(x / stepX, 0), f64(countX - 1));
  const down = min(max(z / stepZ, 0), f64(countZ - 1));
  const i = min(i32(along), countX - 2);
  const k = min(i32(down), countZ - 2);
  const near = slowness + ((i * countZ + k) << 3);
  const far = near + (countZ << 3);
  const left = load<f64>(near) + (down - k) * (load<f64>(near, 8) - load<f64>(near));
  const right = load<f64>(far) + (down - k) * (load<f64>(far, 8) - load<f64>(far));
  return left + (along - i) * (right - left);
}
