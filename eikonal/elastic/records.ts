// One wave of a medium as the kernels take it: a record of float32 numbers for each node, with
// speeds in units of the medium's greatest.
//
// A transverse record is A, C, L, E and the unit axis; see kernel/transverse.ts. An ellipse, which
// is what qSH and an isotropic wave have, is the qP of L = 0 and E = A C. A general record is the 21
// moduli in the grid's axes.
import {
  type AnisotropicMedium,
  type Arena,
  cellAround,
  distinctNodes,
  flatIndex,
  forEachCorner,
  type Gridded,
  type Medium,
  modulusNamed,
  nodeReader,
  Rotation,
  STIFFNESS_NAMES,
} from '../../src/index.js';

export type Mode = 'qP' | 'qSV' | 'qSH';

const AXIS = 4;
/** In 2-D these would let qSH compete with qP for the largest eigenvalue. */
const OUT_OF_PLANE = STIFFNESS_NAMES.flatMap((name, index) => (/[246]/.test(name) ? [index] : []));

type Writer = (values: Float64Array, record: Float64Array) => void;

/** The properties that a record is made from, and how. */
interface Recipe {
  readonly parts: readonly Gridded[];
  readonly write: Writer;
}

function writeEllipse(record: Float64Array, across: number, along: number): void {
  record[0] = across;
  record[1] = along;
  record[2] = 0;
  record[3] = across * along;
}

function isotropicRecipe({ velocity, maxVelocity }: Medium): Recipe {
  const write: Writer = (values, record) => {
    // A void has no speed, and takes no part. Any surface will do there.
    const squared = (values[0] / maxVelocity) ** 2 || 1;
    writeEllipse(record, squared, squared);
    record[AXIS + 2] = 1;
  };
  return { parts: [{ values: velocity }], write };
}

function transverseRecipe({ moduli, angles, grid, maxVelocity }: AnisotropicMedium, mode: Mode): Recipe {
  const names = mode === 'qSH' ? ['c66', 'c44'] : ['c11', 'c33', 'c55', 'c13'];
  const unit = maxVelocity ** -2;
  const isPlanar = grid.dimensions === 2;
  let [tilt, azimuth] = [Number.NaN, Number.NaN];
  const write: Writer = (values, record) => {
    if (mode === 'qSH') writeEllipse(record, unit * values[2], unit * values[3]);
    else {
      for (let index = 0; index < 3; index++) record[index] = unit * values[2 + index];
      record[3] = (unit * (values[4] + values[5])) ** 2;
    }
    if (values[0] === tilt && values[1] === azimuth) return;
    tilt = values[0];
    azimuth = values[1];
    const sine = Math.sin(tilt);
    record[AXIS] = isPlanar ? sine : sine * Math.sin(azimuth);
    record[AXIS + 1] = isPlanar ? 0 : sine * Math.cos(azimuth);
    record[AXIS + 2] = Math.cos(tilt);
  };
  return { parts: [angles[0], angles[1], ...names.map((name) => modulusNamed(moduli, name))], write };
}

function generalRecipe({ moduli, angles, grid, maxVelocity }: AnisotropicMedium): Recipe {
  const rotation = new Rotation();
  const isUpright = angles.every((angle) => angle === 0);
  const unit = maxVelocity ** -2;
  const write: Writer = (values, record) => {
    if (!isUpright) {
      rotation.setAngles(values[21], values[22], values[23]);
      rotation.rotate(values, record);
    }
    for (let index = 0; index < 21; index++) record[index] = unit * (isUpright ? values : record)[index];
    if (grid.dimensions === 2) for (const index of OUT_OF_PLANE) record[index] = 0;
  };
  return { parts: [...moduli, ...angles], write };
}

export class Records {
  readonly medium: Medium;
  readonly isGeneral: boolean;
  /** The sign before the root in a transverse record's eigenvalue. */
  readonly branch: 1 | -1;
  /** Numbers in a record. */
  readonly width: number;
  /** How many nodes have a record of their own: one in a uniform medium. */
  readonly count: number;
  private readonly read: (node: number) => Float64Array;
  private readonly write: Writer;
  private readonly record: Float64Array;

  constructor(medium: Medium, mode: Mode) {
    this.medium = medium;
    this.isGeneral = medium.kind === 'anisotropic' && !medium.isTransverse;
    this.branch = mode === 'qSV' ? -1 : 1;
    this.width = this.isGeneral ? 21 : 7;
    const { parts, write } =
      medium.kind === 'isotropic'
        ? isotropicRecipe(medium)
        : this.isGeneral
          ? generalRecipe(medium)
          : transverseRecipe(medium, mode);
    this.count = medium.penalties?.size ? medium.grid.size : distinctNodes(parts);
    this.read = nodeReader(parts);
    this.write = write;
    this.record = new Float64Array(this.width);
  }

  /** The array is reused, and must not be changed. */
  onNode(node: number): Float64Array {
    this.write(this.read(node), this.record);
    return this.record;
  }

  /** Multilinear, at fractional indices. Nodes in a void do not count. */
  at(place: readonly number[]): Float64Array {
    const { grid, velocity, kind } = this.medium;
    const sum = new Float64Array(this.width);
    let total = 0;
    forEachCorner(cellAround(grid, place), (indices, weight) => {
      const node = flatIndex(indices, grid.strides);
      if (kind === 'isotropic' && velocity[node] === 0) return;
      const record = this.onNode(node);
      // An axis and its opposite are the same axis.
      const agreement = this.isGeneral
        ? 0
        : [0, 1, 2].reduce((dot, i) => dot + sum[AXIS + i] * record[AXIS + i], 0);
      record.forEach((value, index) => {
        sum[index] += (index >= AXIS && agreement < 0 ? -weight : weight) * this.blended(value, index);
      });
      total += weight;
    });
    const axisLength = Math.hypot(...sum.subarray(AXIS, AXIS + 3));
    return sum.map((value, index) =>
      this.isGeneral
        ? value / total
        : index >= AXIS
          ? value / axisLength
          : index === 3
            ? (value / total) ** 2
            : value / total,
    );
  }

  /** Copies all records into a kernel, with the air over hollows slowed. Returns their address and their stride in bytes. */
  load(arena: Arena): { address: number; stride: number } {
    const { count, width } = this;
    const array = arena.allocate(Float32Array, count * width);
    const numbers = array.view();
    for (let node = 0; node < count; node++) {
      const record = this.onNode(node);
      for (let index = 0; index < width; index++) numbers[node * width + index] = record[index];
    }
    for (const [node, factor] of this.medium.penalties ?? [])
      for (let index = 0; index < (this.isGeneral ? width : AXIS); index++)
        numbers[node * width + index] /= factor ** (this.isGeneral || index < 3 ? 2 : 4);
    return { address: array.address, stride: count === 1 ? 0 : 4 * width };
  }

  /** E is the square of a modulus, and only moduli may be averaged. */
  private blended(value: number, index: number): number {
    return index === 3 && !this.isGeneral ? Math.sqrt(value) : value;
  }
}
