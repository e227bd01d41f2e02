// Orders a program's stages so that data stays in a core's cache.
import type { Stage } from '../../../src/numerics/fft/index.js';

/** Stages that are done one after another on each band of rows, before the next band is begun. */
export type Chain = readonly Stage[];

/** Chains that do not depend on each other. */
export type Round = readonly Chain[];

/** A part of a stage. */
export interface Call {
  readonly name: string;
  readonly job: number;
  readonly from: number;
  readonly to: number;
}

/** A band has at least this many rows, so that calls are few. */
const LEAST_ROWS = 16;

function chainsOf(stages: readonly Stage[]): Chain[] {
  const chains: Stage[][] = [];
  for (const stage of stages) {
    const last = chains.at(-1);
    if (stage.band && last?.[0].band?.rowCount === stage.band.rowCount) last.push(stage);
    else chains.push([stage]);
  }
  return chains;
}

/**
 * Threads take the branches of a step side by side. Each then has whole arrays where it can, and a transform's data
 * need not cross between their caches for every axis.
 */
export function roundsOf(steps: readonly (readonly (readonly Stage[])[])[], threads: number): Round[] {
  if (threads === 1) return chainsOf(steps.flat(2)).map((chain) => [chain]);
  return steps.flatMap((branches) => {
    const chains = branches.map(chainsOf);
    return Array.from({ length: Math.max(...chains.map(({ length }) => length)) }, (_, nth) =>
      chains.flatMap((own) => own.slice(nth, nth + 1)),
    );
  });
}

function commonMultiple(a: number, b: number): number {
  let multiple = a;
  while (multiple % b !== 0) multiple += a;
  return multiple;
}

/** The calls that do the nth of `count` shares of a chain. */
export function shareOf(chain: Chain, nth: number, count: number): Call[] {
  const rangeOf = (total: number): number[] =>
    [nth, nth + 1].map((edge) => Math.floor((edge * total) / count));
  const [{ name, job, units, band }] = chain;
  if (!band || chain.length === 1) {
    const [from, to] = rangeOf(units);
    return from < to ? [{ name, job, from, to }] : [];
  }
  const whole = chain.reduce((rows, stage) => commonMultiple(rows, stage.band?.rows ?? 1), 1);
  const rows = whole * Math.ceil(LEAST_ROWS / whole);
  const [first, end] = rangeOf(Math.ceil(band.rowCount / rows));
  return Array.from({ length: end - first }, (_, offset) => first + offset).flatMap((index) =>
    chain.map(({ name, job, units, band: own = band }) => {
      const each = (rows / own.rows) * own.units;
      return { name, job, from: index * each, to: Math.min((index + 1) * each, units) };
    }),
  );
}
