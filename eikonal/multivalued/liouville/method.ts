// Paraxial Liouville level sets (Leung and Qian 2007). All sources at one depth share one solution.
import { RaybeamError } from '../../../src/index.js';
import type { Place } from '../frame.js';
import { blankFound, type Emit, type Part, type Problem, type SharingMethod } from '../method.js';
import { slackOf } from '../targets.js';
import { BackwardRays } from './backward-rays.js';
import { FanWriter, strideOf, TARGET } from './fans.js';
import { LevelSets } from './level-sets.js';
import { Piece, Polisher } from './roots.js';

export const SCHEMES = ['weno', 'semi-lagrangian'] as const;

/** How Liouville's equation is solved: on a grid of phase space, or along its characteristics. */
export type LiouvilleScheme = (typeof SCHEMES)[number];

export interface LiouvilleSettings {
  readonly method: 'liouville';
  readonly scheme: LiouvilleScheme;
  readonly columns: number;
  readonly angles: number;
  readonly polishes: boolean;
  /** For each depth that has sources, the speed on the columns there. */
  readonly levels: readonly { readonly depth: number; readonly speeds: Float64Array }[];
}

const MOST_BYTES = 4e9;

/** Some rows of targets under one level of sources. */
interface Share {
  readonly level: number;
  readonly rows: readonly number[];
}

export class Liouville implements SharingMethod {
  readonly sharedParts: number[];
  private readonly problem: Problem;
  private readonly settings: LiouvilleSettings;
  private readonly angleStep: number;
  private readonly shares: Share[];
  private rays?: BackwardRays;

  constructor(problem: Problem, settings: LiouvilleSettings) {
    const { frame, targets, aperture } = problem;
    this.problem = problem;
    this.settings = settings;
    this.angleStep = (2 * aperture) / (settings.angles - 1);
    this.shares = settings.levels.flatMap(({ depth }, level) => {
      const rows = [...targets.rows.keys()].filter((row) => targets.rows[row].depth > depth + slackOf(frame));
      return settings.scheme === 'weno' ? [{ level, rows }] : rows.map((row) => ({ level, rows: [row] }));
    });
    // With sources at many depths, each solves its own when its turn comes, and none is kept.
    const isShared = settings.levels.map(
      (_, level) => settings.levels.length === 1 || this.sourcesAt(level).length > 1,
    );
    this.sharedParts = [...this.shares.keys()].filter((part) => isShared[this.shares[part].level]);
    const samples = this.sharedParts.reduce((sum, part) => {
      const { level, rows } = this.shares[part];
      const perTarget = Math.min(settings.angles, 2 * this.sourcesAt(level).length);
      return sum + perTarget * rows.reduce((count, row) => count + targets.rows[row].across.length, 0);
    }, 0);
    const bytes = 4 * strideOf(settings.polishes) * samples;
    if (bytes > MOST_BYTES)
      throw new RaybeamError(
        'too-large',
        `The level sets would take about ${(bytes / 1e9).toFixed(1)} GB, and the limit is ${MOST_BYTES / 1e9}. Give fewer sources at a time, or fewer angles.`,
      );
  }

  /** A block for each of the share's rows. */
  buildPart(part: number): Part {
    const { frame, targets, aperture } = this.problem;
    const { scheme, columns, angles, polishes, levels } = this.settings;
    const { level, rows } = this.shares[part];
    const { depth: top, speeds } = levels[level];
    const writer = new FanWriter(this.sourcesAt(level), polishes);
    const levelSets =
      scheme === 'weno'
        ? new LevelSets(frame, { columns, angles, aperture }, top, speeds, polishes)
        : undefined;
    return rows.map((index) => {
      const row = targets.rows[index];
      if (levelSets) {
        levelSets.marchTo(row.depth);
        levelSets.writeFans(row, writer);
      } else {
        for (const target of row.across.keys())
          this.aimedAt(index, target, top).scan(-aperture, aperture, angles - 1, (from, to) =>
            writer.add(target, from, to),
          );
      }
      return writer.finish();
    });
  }

  solve(index: number, partAt: (part: number) => Part, emit: Emit): string[] {
    const { frame, sources, aperture } = this.problem;
    const { polishes, scheme, levels } = this.settings;
    const source = sources[index];
    const polisher = polishes
      ? new Polisher(this.backwardRays(), source, aperture, this.angleStep, frame.cell)
      : undefined;
    this.shares.forEach(({ level, rows }, part) => {
      if (levels[level].depth !== source.z) return;
      partAt(part).forEach((block, nth) => {
        this.solveRow(source, rows[nth], block, polisher, emit);
      });
    });
    if (scheme === 'weno' && !polishes)
      return [
        'Unpolished level sets can be far too late where rays diverge. Polishing, or the scheme semi-lagrangian, mends that.',
      ];
    return polisher?.lost
      ? [
          'Some roots of the level sets had no ray near them, so the grid does not resolve the wavefront and arrivals may be missing. Give --scheme semi-lagrangian, or both a smaller --resolution and a larger --angle-count.',
        ]
      : [];
  }

  private solveRow(
    source: Place,
    row: number,
    block: Float32Array,
    polisher: Polisher | undefined,
    emit: Emit,
  ): void {
    const { rows, speeds } = this.problem.targets;
    const stride = strideOf(this.settings.polishes);
    const [piece, found] = [new Piece(), blankFound()];
    let target = -1;
    const finishTarget = (): void => {
      for (const arrival of polisher?.finish() ?? []) emit(row, target, arrival);
    };
    for (let sample = stride; sample < block.length; sample += stride) {
      if (block[sample + TARGET] < 0 || !piece.take(block, sample - stride, sample, source.x)) continue;
      if (block[sample + TARGET] !== target) {
        finishTarget();
        target = block[sample + TARGET];
        if (polisher) this.aimedAt(row, target, source.z);
      }
      if (!polisher) {
        for (let root = 0; root < piece.count; root++)
          if (piece.read(root, source, speeds[rows[row].indices[target]], found)) emit(row, target, found);
      } else if (this.settings.scheme === 'weno') polisher.addFromGrid(piece);
      else polisher.addBracketed(piece);
    }
    finishTarget();
  }

  private sourcesAt(level: number): Float64Array {
    const { depth } = this.settings.levels[level];
    return Float64Array.from(
      this.problem.sources.filter(({ z }) => z === depth),
      ({ x }) => x,
    ).sort();
  }

  private backwardRays(): BackwardRays {
    this.rays ??= new BackwardRays(this.problem.frame, this.problem.aperture, this.angleStep);
    return this.rays;
  }

  private aimedAt(row: number, target: number, top: number): BackwardRays {
    const { rows, speeds } = this.problem.targets;
    const rays = this.backwardRays();
    rays.aim(rows[row].across[target], rows[row].depth, speeds[rows[row].indices[target]], top);
    return rays;
  }
}
