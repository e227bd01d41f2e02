// The picture of where the methods agree.
import { type Agreement, periodsOf } from '../../compare/index.js';
import type { AnyFigure, Figure } from '../../src/plots/index.js';
import { fieldFigure } from '../wave/figures.js';

/** Colours end at this many tolerances, so that the tolerance is their middle. */
const SHOWN_TOLERANCES = 2;
const MOST_SHOWN_ARRIVALS = 9;

export function agreementFigure(
  title: string,
  { grid, maps, wave, tolerance }: Agreement,
  overlays: Pick<Figure, 'lengthUnit' | 'sources' | 'slice'>,
): AnyFigure {
  const panel = (
    name: string,
    label: string,
    map: Float32Array | undefined,
    most: number,
  ): Figure | undefined =>
    map && {
      ...overlays,
      title: name,
      colours: { grid, sampling: 'node', values: map.map((value) => Math.min(Math.abs(value), most)) },
      colourLabel: label,
      colourRange: [0, most],
    };
  const most = SHOWN_TOLERANCES * tolerance;
  const mostArrivals = maps.arrivals?.reduce((found, count) => Math.max(found, count || 0), 3) ?? 0;
  const parts = [
    wave &&
      fieldFigure(`${title}: the full wave`, grid, wave.pressure.re, 'real part of the pressure', overlays),
    panel('Rays against the full wave', 'gap over the local size', maps.rays, most),
    panel('Beams against the full wave', 'gap over the local size', maps.beams, most),
    panel('The table against the earliest ray', 'gap (periods)', maps.table, periodsOf(most)),
    panel('Rays that arrive', 'count', maps.arrivals, Math.min(mostArrivals, MOST_SHOWN_ARRIVALS)),
  ];
  return { parts: parts.filter((part) => part !== undefined) };
}
