// Lays out the lattice and the stencil in the kernel's memory, as kernel/lattice.ts reads them.
import { type Arena, type Grid, inSpace, type KernelArray, norm } from '../../src/index.js';
import { dualVectors, faceAcross, type Stencil } from './stencils.js';

const VERTEX_BYTES = 128;
const CORNER_BYTES = 32;

/** The grid with walls round it. A 2-D grid has one node along y. */
export class Lattice {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  /** Walls before the first node, and after the last. */
  readonly margin: number;
  readonly length: number;

  constructor(grid: Grid, { vertices }: Stencil) {
    const reach = Math.max(...vertices.flat());
    const [nx, ny, nz] = inSpace(grid.shape);
    const strideY = nz + reach;
    const strideX = ny === 0 ? strideY : (ny + reach) * strideY;
    this.shape = [nx, ny || 1, nz];
    this.strides = [strideX, strideY, 1];
    this.margin = reach * (strideX + strideY + 1);
    this.length = nx * strideX + 2 * this.margin;
  }

  /** Visits each row along z, with where it starts in the grid and in an array of the lattice. */
  forEachRow(visit: (sample: number, node: number) => void): void {
    const [nx, ny, nz] = this.shape;
    for (let i = 0; i < nx; i++)
      for (let j = 0; j < ny; j++)
        visit((i * ny + j) * nz, this.margin + i * this.strides[0] + j * this.strides[1]);
  }

  indexOf(steps: readonly number[]): number {
    return inSpace(steps).reduce((sum, count, axis) => sum + count * this.strides[axis], 0);
  }

  /** The grid's index of a node of the lattice. */
  sampleOf(node: number): number {
    const [strideX, strideY] = this.strides;
    const [, ny, nz] = this.shape;
    return (Math.floor(node / strideX) * ny + Math.floor((node % strideX) / strideY)) * nz + (node % strideY);
  }
}

function viewOf(array: KernelArray<Uint8Array>): DataView {
  return new DataView(array.view().buffer, array.address);
}

/** Returns the address of the vertices. */
export function writeVertices(arena: Arena, stencil: Stencil, lattice: Lattice): number {
  const array = arena.allocate(Uint8Array, stencil.vertices.length * VERTEX_BYTES);
  const bytes = viewOf(array);
  stencil.vectors.forEach((vector, vertex) => {
    const start = vertex * VERTEX_BYTES;
    const faces = [...stencil.faces.keys()].filter((face) => stencil.faces[face].includes(vertex));
    [...vector, norm(vector)].forEach((value, index) => {
      bytes.setFloat64(start + 8 * index, value, true);
    });
    [lattice.indexOf(stencil.vertices[vertex]), faces.length, ...faces].forEach((value, index) => {
      bytes.setInt32(start + 48 + 4 * index, value, true);
    });
  });
  return array.address;
}

/** Returns the address of the faces. */
export function writeFaces(arena: Arena, stencil: Stencil): number {
  const array = arena.allocate(Uint8Array, 3 * stencil.faces.length * CORNER_BYTES);
  const bytes = viewOf(array);
  stencil.faces.forEach((face, index) => {
    const duals = dualVectors(stencil, face);
    for (let corner = 0; corner < 3; corner++) {
      const start = (3 * index + corner) * CORNER_BYTES;
      const vertex = face[corner] ?? face[0];
      for (let axis = 0; axis < 3; axis++)
        bytes.setFloat64(start + 8 * axis, duals[corner]?.[axis] ?? 0, true);
      bytes.setInt32(start + 24, vertex, true);
      bytes.setInt32(start + 28, faceAcross(stencil, face, vertex), true);
    }
  });
  return array.address;
}
