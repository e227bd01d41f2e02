// TauP's .tvel and .nd files: rows of depth, Vp, Vs and more, linear between rows.
import { show } from '../../checks.js';
import type { Bytes } from '../bytes.js';
import { badFile } from '../stored-array.js';
import { readText } from '../text/decode.js';
import { findDecimalMark, isNumber, parseWithMark } from '../text/numbers.js';
import { Rows } from '../text/rows.js';
import type { EarthModel, EarthRow, Layer, Profile } from './profile.js';

/** A model that ends above this depth in km is a crust or a mantle, not a planet. The Moon's radius is 1737. */
const SMALLEST_PLANET = 1000;

function knotsIn(rows: Rows, titleLines: number): EarthRow[] {
  // A line without numbers names a boundary, or is a title. A file may lack the two titles that a .tvel should have.
  const data = [...rows].filter(({ line, cells, commented }) => {
    const isTitle =
      line <= titleLines
        ? !cells.every(isNumber) || cells.length < 3
        : !cells.some((cell) => /^[+-]?\.?\d/.test(cell));
    return !commented && !isTitle;
  });
  const mark = findDecimalMark(rows.cellsFrom(data[0]?.line ?? 0), rows.separator === ';');
  const knots: EarthRow[] = [];
  for (const { line, cells } of data) {
    const [depth = Number.NaN, P = Number.NaN, S = Number.NaN, density, qp, qs] = cells.map(
      (cell) => parseWithMark(cell, mark) ?? Number.NaN,
    );
    if (!(Number.isFinite(depth + P + S) && P > 0 && S >= 0) || cells.length !== data[0].cells.length) {
      throw badFile(
        `Line ${line} should hold depth, Vp > 0 and Vs ≥ 0 in ${data[0].cells.length} columns, but is ${show(cells.join(' '))}.`,
      );
    }
    if (depth < (knots.at(-1)?.depth ?? depth))
      throw badFile(`Line ${line}: the depth ${depth} is above the one before it.`);
    knots.push({ depth, P, S, density, qp, qs });
  }
  if (knots.length < 2 || knots[0].depth === knots[knots.length - 1].depth)
    throw badFile('A 1-D model needs rows at two depths or more.');
  return knots;
}

/** Above the first row its speed goes on, for stations above sea level. */
function profileOf(knots: readonly EarthRow[], phase: 'P' | 'S'): Profile {
  const constant = (knot: EarthRow, top: number, bottom: number): Layer => ({
    top,
    bottom,
    depth: knot.depth,
    speed: knot[phase],
    gradient: 0,
  });
  const [first, last] = [knots[0], knots[knots.length - 1]];
  const between = knots.slice(1).flatMap((lower, index) => {
    const upper = knots[index];
    const thickness = lower.depth - upper.depth;
    return thickness > 0
      ? [
          {
            ...constant(upper, upper.depth, lower.depth),
            gradient: (lower[phase] - upper[phase]) / thickness,
          },
        ]
      : [];
  });
  return [
    constant(first, Number.NEGATIVE_INFINITY, first.depth),
    ...between,
    constant(last, last.depth, Number.POSITIVE_INFINITY),
  ];
}

export function parseTaup(bytes: Bytes, format: 'tvel' | 'nd'): EarthModel {
  const knots = knotsIn(new Rows(readText(bytes).text), format === 'tvel' ? 2 : 0);
  const depths = knots.map(({ depth }) => depth);
  const bottom = depths[depths.length - 1];
  return {
    format,
    profiles: { P: profileOf(knots, 'P'), S: profileOf(knots, 'S') },
    rows: knots,
    depths,
    radius: bottom >= SMALLEST_PLANET ? bottom : undefined,
  };
}
