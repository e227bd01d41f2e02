import { cellsApart, flatIndex, forEachInBox, type Grid } from '../../src/index.js';
import type { Emitter } from './timed-point.js';

/** Points this many cells apart along every axis, or fewer, are neighbours. */
export const REACH = 2;

/** Finds the emitters near a point, from a bin for each cell. */
export class Neighbourhood {
  private readonly grid: Grid;
  private readonly bins = new Map<number, Emitter[]>();

  constructor(grid: Grid, emitters: readonly Emitter[]) {
    this.grid = grid;
    for (const emitter of emitters) {
      const key = flatIndex(emitter.at.map(Math.floor), grid.strides);
      const bin = this.bins.get(key);
      if (bin) bin.push(emitter);
      else this.bins.set(key, [emitter]);
    }
  }

  near(at: readonly number[]): Emitter[] {
    const { shape, strides } = this.grid;
    const found: Emitter[] = [];
    forEachInBox(
      at.map((index) => Math.max(0, Math.floor(index - REACH))),
      at.map((index, axis) => Math.min(shape[axis] - 1, Math.floor(index + REACH))),
      (cell) => {
        for (const emitter of this.bins.get(flatIndex(cell, strides)) ?? []) {
          if (cellsApart(emitter.at, at) <= REACH + 1e-9) found.push(emitter);
        }
      },
    );
    return found;
  }
}
