// Anisotropic media whose first arrivals are known, by means that share nothing with the product.
import { anisotropic, firstArrivals, Grid } from 'raybeam';

const VOIGT = [
  [0, 5, 4],
  [5, 1, 3],
  [4, 3, 2],
];
const AXES = [0, 1, 2];

/** The 6 × 6 matrix of stiffness over density. */
export function orthorhombic([c11, c22, c33, c12, c13, c23, c44, c55, c66], density) {
  return [
    [c11, c12, c13, 0, 0, 0],
    [c12, c22, c23, 0, 0, 0],
    [c13, c23, c33, 0, 0, 0],
    [0, 0, 0, c44, 0, 0],
    [0, 0, 0, 0, c55, 0],
    [0, 0, 0, 0, 0, c66],
  ].map((row) => row.map((value) => value / density));
}

/** In km and s, from Babuška and Cara (1991), "Seismic anisotropy in the Earth". */
export const OLIVINE = orthorhombic([323.7, 197.6, 235.1, 66.4, 71.6, 75.6, 64.6, 78.7, 79], 3.311);
export const STISHOVITE = orthorhombic([453, 453, 776, 211, 203, 203, 252, 252, 302], 4.29);
export const MICA = orthorhombic([178, 178, 54.9, 42.4, 14.5, 14.5, 12.2, 12.2, 67.8], 2.79);

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const apply = (matrix, vector) => matrix.map((row) => dot(row, vector));
export const transposed = (matrix) => AXES.map((i) => AXES.map((j) => matrix[j][i]));
export const composed = (a, b) => a.map((row) => apply(transposed(b), row));

/** Right-handed, by Rodrigues's formula. */
export function rotationAbout(axis, angle) {
  const [x, y, z] = axis.map((part) => part / Math.hypot(...axis));
  const skew = [
    [0, -z, y],
    [z, 0, -x],
    [-y, x, 0],
  ];
  const square = composed(skew, skew);
  return AXES.map((i) =>
    AXES.map((j) => Number(i === j) + Math.sin(angle) * skew[i][j] + (1 - Math.cos(angle)) * square[i][j]),
  );
}

/** scale × c_ijkl O_ia O_jb O_kc O_ld, as Voigt's 21 components by name. */
export function pulledBack(c, O, scale = 1) {
  const pairs = [
    [0, 0],
    [1, 1],
    [2, 2],
    [1, 2],
    [0, 2],
    [0, 1],
  ];
  const strains = pairs.map(([a, b]) => {
    const strain = [0, 0, 0, 0, 0, 0];
    for (const i of AXES) for (const j of AXES) strain[VOIGT[i][j]] += O[i][a] * O[j][b];
    return strain;
  });
  const components = {};
  for (let I = 0; I < 6; I++)
    for (let J = I; J < 6; J++) {
      let sum = 0;
      for (let k = 0; k < 6; k++) for (let l = 0; l < 6; l++) sum += strains[I][k] * c[k][l] * strains[J][l];
      components[`c${I + 1}${J + 1}`] = scale * sum;
    }
  return components;
}

/** The qP phase velocity, from the trigonometric solution of Christoffel's cubic. */
export function phaseVelocity(c, n) {
  const entry = (i, k) => {
    let sum = 0;
    for (let j = 0; j < 3; j++) for (let l = 0; l < 3; l++) sum += c[VOIGT[i][j]][VOIGT[k][l]] * n[j] * n[l];
    return sum;
  };
  const [xx, yy, zz, yz, xz, xy] = [
    entry(0, 0),
    entry(1, 1),
    entry(2, 2),
    entry(1, 2),
    entry(0, 2),
    entry(0, 1),
  ];
  const mean = (xx + yy + zz) / 3;
  const [a, b, d] = [xx - mean, yy - mean, zz - mean];
  const size = Math.sqrt((a * a + b * b + d * d + 2 * (yz * yz + xz * xz + xy * xy)) / 6);
  const determinant = a * (b * d - yz * yz) - xy * (xy * d - yz * xz) + xz * (xy * yz - b * xz);
  return Math.sqrt(mean + 2 * size * Math.cos(Math.acos(Math.min(1, determinant / (2 * size ** 3))) / 3));
}

/** max of n·v over the phase velocity, by damped Newton steps with numerical derivatives in the plane n·v = |v|². */
export function qPTime(c, v) {
  const length = Math.hypot(...v);
  if (length === 0) return 0;
  const u = v.map((part) => part / length);
  const other = Math.abs(u[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0];
  const raw = other.map((part, i) => part - dot(other, u) * u[i]);
  const e = raw.map((part) => part / Math.hypot(...raw));
  const f = [u[1] * e[2] - u[2] * e[1], u[2] * e[0] - u[0] * e[2], u[0] * e[1] - u[1] * e[0]];
  const speed = (s, t) =>
    phaseVelocity(c, [u[0] + s * e[0] + t * f[0], u[1] + s * e[1] + t * f[1], u[2] + s * e[2] + t * f[2]]);
  let [s, t, least] = [0, 0, speed(0, 0)];
  for (let moved = 1; moved > 1e-5; ) {
    const h = 1e-4;
    const [east, west, north, south] = [speed(s + h, t), speed(s - h, t), speed(s, t + h), speed(s, t - h)];
    const [ss, tt, st] = [
      east - 2 * least + west,
      north - 2 * least + south,
      speed(s + h, t + h) - east - north + least,
    ];
    const [gs, gt] = [((east - west) * h) / 2, ((north - south) * h) / 2];
    let [ds, dt] = [(st * gt - tt * gs) / (ss * tt - st * st), (st * gs - ss * gt) / (ss * tt - st * st)];
    while (speed(s + ds, t + dt) > least && Math.hypot(ds, dt) > 1e-9) [ds, dt] = [ds / 2, dt / 2];
    [s, t, moved] = [s + ds, t + dt, Math.hypot(ds, dt)];
    least = speed(s, t);
  }
  return length / least;
}

export const centredGrid = (nodes, dimensions) =>
  new Grid({ shape: Array(dimensions).fill(nodes), spacing: 2 / (nodes - 1), origin: -1 });

const BEND = [1 / 6, 1 / 9, 1 / 18];
const TURN = transposed(rotationAbout([2, 1, 3], (3 * Math.PI) / 5));

/** The special conformal map of Desquilbet et al. (2021), section 4.1, after a turn: the image, D, and D times its Jacobian. */
export function conformalMap(x) {
  const [bx, xx, bb] = [dot(BEND, x), dot(x, x), dot(BEND, BEND)];
  const D = 1 - 2 * bx + bb * xx;
  const image = x.map((part, i) => (part - BEND[i] * xx) / D);
  const jacobian = AXES.map((i) =>
    AXES.map((j) => Number(i === j) - 2 * BEND[i] * x[j] - image[i] * (2 * bb * x[j] - 2 * BEND[j])),
  );
  return { image: apply(TURN, image), D, O: composed(TURN, jacobian) };
}

function gridded(grid, valuesAt) {
  const arrays = {};
  for (let node = 0; node < grid.size; node++)
    for (const [name, value] of Object.entries(valuesAt(grid.position(node)))) {
      arrays[name] ??= new Float64Array(grid.size);
      arrays[name][node] = value;
    }
  return arrays;
}

/** A uniform crystal seen through that map: all 21 stiffnesses vary. */
export function conformalCrystal(c, nodes) {
  const grid = centredGrid(nodes, 3);
  const stiffness = gridded(grid, (x) => {
    const { D, O } = conformalMap(x);
    return pulledBack(c, O, D * D);
  });
  return { grid, stiffness, medium: anisotropic({ grid, stiffness }) };
}

export const conformalTime = (c, x, source = [0, 0, 0]) => {
  const [to, from] = [x, source].map((point) => conformalMap(point).image);
  return qPTime(
    c,
    to.map((part, i) => part - from[i]),
  );
};

/** The same for Thomsen's parameters, with the speeds and the axis varying. */
export function conformalTransverse({ velocity, vs, ...parameters }, nodes) {
  const grid = centredGrid(nodes, 3);
  const varying = gridded(grid, (x) => {
    const { D, O } = conformalMap(x);
    return {
      velocity: velocity * D,
      vs: vs * D,
      tilt: Math.acos(O[2][2]),
      azimuth: Math.atan2(O[2][0], O[2][1]),
    };
  });
  return anisotropic({ grid, ...varying, ...parameters });
}

/** Thomsen's own definitions, solved for the moduli. */
export function thomsenModuli({ velocity, vs = 0, epsilon = 0, delta = 0, gamma = 0 }) {
  const [a33, a44] = [velocity ** 2, vs ** 2];
  const a13 = Math.sqrt(2 * delta * a33 * (a33 - a44) + (a33 - a44) ** 2) - a44;
  return { a11: a33 * (1 + 2 * epsilon), a13, a33, a44, a66: a44 * (1 + 2 * gamma) };
}

export const hexagonal = ({ a11, a13, a33, a44, a66 }) =>
  orthorhombic([a11, a11, a33, a11 - 2 * a66, a13, a13, a44, a44, a66], 1);

/** The medium of Huang et al. (2020), whose qSV triplicates. */
export const HUANG = { a11: 5.2, a13: 0.93, a33: 4, a44: 1, a66: 1 };

export const planeStiffness = ({ a11, a13, a33, a44, a66 }) => ({
  c11: a11,
  c13: a13,
  c33: a33,
  c44: a44,
  c55: a44,
  c66: a66,
});

/** At an angle from the symmetry axis. */
export function transverseSpeed({ a11, a13, a33, a44, a66 }, mode, angle) {
  const sin2 = Math.sin(angle) ** 2;
  const cos2 = 1 - sin2;
  if (mode === 'qSH') return Math.sqrt(a44 * cos2 + a66 * sin2);
  const [k1, k2] = [a44 * cos2 + a11 * sin2, a33 * cos2 + a44 * sin2];
  const root = Math.sqrt((k1 - k2) ** 2 + 4 * (a13 + a44) ** 2 * sin2 * cos2);
  return Math.sqrt((k1 + k2 + (mode === 'qP' ? root : -root)) / 2);
}

/** Returns T(x, z) = max over θ of (x sin θ + z cos θ)/v(θ − tilt): the best of many θ, raised to the top of its parabola. */
export function transverseTimes(moduli, mode, tilt, count = 1440) {
  const [px, pz] = [Math.sin, Math.cos].map((part) =>
    Float64Array.from({ length: count + 2 }, (_, index) => {
      const angle = (2 * Math.PI * index) / count;
      return part(angle) / transverseSpeed(moduli, mode, angle - tilt);
    }),
  );
  return (x, z) => {
    let most = 0;
    for (
      let index = 1, before = x * px[0] + z * pz[0], own = x * px[1] + z * pz[1];
      index <= count;
      index++
    ) {
      const after = x * px[index + 1] + z * pz[index + 1];
      if (own > before && own >= after)
        most = Math.max(most, own + (after - before) ** 2 / (8 * (2 * own - before - after)));
      before = own;
      own = after;
    }
    return most;
  };
}

/** Those moduli on [−1, 1]² seen through w = ζ + 0.1 ζ², with ζ = z + i x, and their axis at 45° in the image. */
export function conformalPlane(moduli, nodes) {
  const grid = typeof nodes === 'number' ? centredGrid(nodes, 2) : nodes;
  const stretch2 = (x, z) => (1 + 0.2 * z) ** 2 + (0.2 * x) ** 2;
  const stiffness = Object.fromEntries(
    Object.entries(planeStiffness(moduli)).map(([name, value]) => [name, (x, z) => value / stretch2(x, z)]),
  );
  const tilt = (x, z) => Math.PI / 4 - Math.atan2(0.2 * x, 1 + 0.2 * z);
  const image = ([x, z]) => [x + 0.2 * x * z, z + 0.1 * (z * z - x * x)];
  const exact = (mode, source = [0, 0]) => {
    const timeTo = transverseTimes(moduli, mode, Math.PI / 4);
    return (point) => timeTo(...image(point).map((part, axis) => part - image(source)[axis]));
  };
  return { medium: anisotropic({ grid, stiffness, tilt }), exact };
}

/** Over every `every`th node that has an exact time. */
export function errorsOf(table, exactAt, { every = 1, values = table.values } = {}) {
  let [count, sum, squares, max, relative] = [0, 0, 0, 0, 0];
  for (let node = 0; node < values.length; node += every) {
    const exact = exactAt(table.grid.position(node));
    if (exact === undefined) continue;
    const error = Math.abs(values[node] - exact);
    [count, sum, squares, max] = [count + 1, sum + error, squares + error ** 2, Math.max(max, error)];
    if (exact > 0) relative = Math.max(relative, error / exact);
  }
  return { mean: sum / count, rms: Math.sqrt(squares / count), max, relative };
}

export const MODES = ['qP', 'qSV', 'qSH'];

/** The mean errors without a factor in table 1 of Huang et al. (2020), by nodes along x. */
export const TABLE_1 = [
  { nodes: 101, qP: 0.0138, qSV: 0.0272, qSH: 0.0369 },
  { nodes: 201, qP: 0.0082, qSV: 0.0153, qSH: 0.0221 },
  { nodes: 401, qP: 0.0047, qSV: 0.0084, qSH: 0.0129 },
  { nodes: 801, qP: 0.0027, qSV: 0.0046, qSH: 0.0074 },
];

/** Their uniform model of 5 by 2.5 km. */
export function sweepHuang(nodes, { source = [2.5, 0], ...options }, tilt = 0, moduli = HUANG) {
  const grid = new Grid({ shape: [nodes, (nodes + 1) / 2], spacing: 5 / (nodes - 1) });
  const medium = anisotropic({ grid, stiffness: planeStiffness(moduli), tilt });
  const table = firstArrivals(medium, { source, method: 'sweeping', precision: 'float64', ...options });
  const exact = transverseTimes(moduli, options.mode, tilt);
  return { table, errors: errorsOf(table, ([x, z]) => exact(x - source[0], z - source[1])) };
}
