// A steady field by the convergent Born series.
import { badArgument, type Point } from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { type Complex, complex, minus, plus, times } from '../../src/numerics/index.js';
import { computationFor, withDevice } from '../backends/open.js';
import type { Domain } from '../domain.js';
import { boundaryIn } from '../fluid.js';
import { polynomialAbsorber, usualLayer } from './absorbers.js';
import { BornSeries } from './born-series.js';
import { grazingLayer, openSidesOf } from './grazing.js';
import {
  onEdges,
  type Problem,
  planeWaveAt,
  type SteadyField,
  type SteadyOptions,
  wavenumbersOf,
} from './problem.js';

export function valueOn(domain: Domain, { re, im }: ComplexArray, point: Point): Complex {
  let value = complex(0);
  domain.place(point, 1, {}, (node, weight) => {
    value = plus(value, complex(weight * re[node], weight * im[node]));
  });
  return value;
}

function sourceOn(domain: Domain, { emitters }: Problem): ComplexArray<Float64Array> {
  const [re, im] = [new Float64Array(domain.size), new Float64Array(domain.size)];
  for (const { amplitude, position, distribution } of emitters) {
    const emit = (node: number, weight: number): void => {
      re[node] += weight * amplitude.re;
      im[node] += weight * amplitude.im;
    };
    if (position) domain.place(position, 1 / domain.cellVolume, { isSource: true }, emit);
    if (distribution) for (const [node, weight] of domain.embed(distribution).entries()) emit(node, weight);
  }
  return { re, im };
}

/** On a plane the layers grow to what grazing waves need. In 3-D that would cost too much unasked, so there is a note. */
function layersFor(
  { fluid, frequency, emitters }: Problem,
  options: SteadyOptions,
): { layerWavelengths: number; notes: string[] } {
  const { grid } = fluid;
  const wavelength = onEdges(grid, fluid.speed).mean / frequency;
  const needed = emitters.reduce((most, { position }) => {
    const sides = position ? openSidesOf(fluid, position, options.boundary) : [];
    return Math.max(most, grazingLayer(sides, wavelength, grid.dimensions) / wavelength);
  }, usualLayer(grid));
  const { layerWavelengths = grid.dimensions === 3 ? usualLayer(grid) : Math.min(needed, 1000) } = options;
  const note = `Waves that graze a side may come back from a layer of ${layerWavelengths} wavelengths. Give a layerWavelengths of ${Math.ceil(needed)}, or use the method "pstd".`;
  const isThin = options.layerWavelengths === undefined && needed > 2 * layerWavelengths;
  return { layerWavelengths, notes: isThin ? [note] : [] };
}

export async function steadyByBorn(problem: Problem, options: SteadyOptions): Promise<SteadyField> {
  const { fluid, frequency, dispersion, direction } = problem;
  const { grid } = fluid;
  const computation = computationFor(options);
  const { layerWavelengths, notes } = layersFor(problem, options);
  const series = new BornSeries(
    computation,
    fluid,
    polynomialAbsorber(fluid, frequency, { ...options, layerWavelengths }),
  );
  const { domain } = series;
  const wavenumbers = wavenumbersOf(fluid, dispersion, complex(2 * Math.PI * frequency));
  const source = sourceOn(domain, problem);
  const edges = [wavenumbers.re, wavenumbers.im].map((part) => onEdges(grid, part));
  if (
    direction &&
    !(
      edges.every(({ isUniform }) => isUniform) &&
      [boundaryIn(fluid, options.boundary)].flat(2).every((side) => side === 'absorbing')
    )
  )
    throw badArgument(
      'A plane wave needs absorbing sides, and a medium that is the same all round its edge.',
    );
  const outside = complex(edges[0].mean, edges[1].mean);
  const incidentAt = (point: Point): Complex =>
    direction ? planeWaveAt(direction, outside, point) : complex(0);
  const incident = direction
    ? Array.from({ length: grid.size }, (_, node) => incidentAt(grid.position(node)))
    : [];
  // The scattered field's source is (k² − k₀²) times the incident one.
  const scattering = incident.map((value, node) => {
    const k = complex(wavenumbers.re[node], wavenumbers.im[node]);
    return times(minus(times(k, k), times(outside, outside)), value);
  });
  for (const part of direction ? (['re', 'im'] as const) : [])
    for (const [node, value] of domain.embed(Float64Array.from(scattering, (each) => each[part])).entries())
      source[part][node] += value;
  return withDevice(computation, options, async (device) => {
    const { field, iterations } = await series.solve(device, wavenumbers, source, problem, options);
    const [re, im] = (['re', 'im'] as const).map((part) =>
      domain.crop(field[part]).map((value, node) => value + (incident[node]?.[part] ?? 0)),
    );
    const at = (point: Point): Complex => plus(valueOn(domain, field, point), incidentAt(point));
    return {
      method: 'born' as const,
      grid,
      frequency,
      pressure: { re, im },
      iterations,
      at,
      notes: [...problem.notes, ...notes],
    };
  });
}
