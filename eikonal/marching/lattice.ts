// Where the kernel keeps each node. kernel/lattice.ts describes the layout.
import { type Grid, withY } from '../../src/index.js';

export class Lattice {
  readonly shape: readonly number[];
  /** To the next node along z, to the next bundle along y, and to the next slab along x. */
  readonly strideZ: number;
  readonly bundleStride: number;
  readonly slabStride: number;
  /** Nodes and walls, with the margins. */
  readonly size: number;

  constructor({ shape, dimensions }: Grid) {
    this.shape = withY(shape, 1);
    const [nx, ny, nz] = this.shape;
    this.strideZ = dimensions === 3 ? 16 : 4;
    // An odd length spreads a level front over all the sets of the cache.
    this.bundleStride = ((nz + 1) | 1) * this.strideZ;
    this.slabStride = Math.ceil((ny + 1) / 4) * this.bundleStride;
    this.size = (Math.ceil(nx / 4) + 2) * this.slabStride + 2 * this.bundleStride;
  }

  placeOf(i: number, j: number, k: number): number {
    const inBundle = (i & 3) * (this.strideZ >> 2) + (j & 3);
    return (i >> 2) * this.slabStride + (j >> 2) * this.bundleStride + inBundle + k * this.strideZ;
  }

  /** The place of an element of a C-ordered array of this shape. */
  placeOfElement(element: number, [, ny, nz]: readonly number[] = this.shape): number {
    const row = Math.floor(element / nz);
    return this.placeOf(Math.floor(row / ny), row % ny, element % nz);
  }

  /** Visits each row along z of an array of this shape, with where it starts in the array and in the lattice. */
  forEachRow([nx, ny, nz]: readonly number[], visit: (element: number, place: number) => void): void {
    // Bundle by bundle, since a bundle's rows share their cache lines.
    for (let slab = 0; slab < nx; slab += 4)
      for (let j = 0; j < ny; j++)
        for (let i = slab; i < Math.min(nx, slab + 4); i++) visit((i * ny + j) * nz, this.placeOf(i, j, 0));
  }
}
