// The cylinders of the cases B2 and X1, for a wavelength and a speed of 1.
import { Grid, isotropic } from 'raybeam';
import { asParts, cis, coveredShare, cylinderField } from './wave-truths.js';
import { relativeError } from './waves.js';

const K = 2 * Math.PI;

/** Edge cells mix the compressibilities and the buoyancies by area. */
export function cylinderCase({ radius, speed, density = 1, side, perWavelength, isCentred }) {
  const [spacing, cells] = [1 / perWavelength, Math.round(side * perWavelength)];
  const count = isCentred ? cells : cells + 1;
  const grid = new Grid({ shape: [count, count], spacing, origin: (-(count - 1) * spacing) / 2 });
  const mixed = (inside) => (x, z) => 1 + (inside - 1) * coveredShare(radius, spacing, x, z);
  const [buoyancy, compressibility] = [mixed(1 / density), mixed(1 / (density * speed ** 2))];
  const medium = isotropic({
    grid,
    velocity: (x, z) => Math.sqrt(buoyancy(x, z) / compressibility(x, z)),
    density: (x, z) => 1 / buoyancy(x, z),
  });
  const truthAt = cylinderField(radius, K, K / speed, density);
  const points = Array.from({ length: grid.size }, (_, node) => grid.position(node));
  const [truth, incident] = [(point) => truthAt(...point), ([x]) => cis(K * x)].map((rule) =>
    asParts(points.map(rule)),
  );
  const scatteredOf = (field) => ({
    re: field.re.map((value, node) => value - incident.re[node]),
    im: field.im.map((value, node) => value - incident.im[node]),
  });
  return {
    medium,
    truthAt,
    wave: { frequency: 1, planeWave: [1, 0] },
    errorOf: ({ pressure }) => relativeError(pressure, truth),
    scatteredErrorOf: ({ pressure }) => relativeError(scatteredOf(pressure), scatteredOf(truth)),
  };
}

export const B2 = { radius: 2, speed: 1 / 1.2, side: 8 };
export const X1 = { radius: 1, speed: 1.25, density: 1.5, side: 2.4, isCentred: true };
