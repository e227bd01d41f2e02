// Sources as users give them, read into terms of the equations ∂u/∂t = −(∇p − f)/ρ₀ and ∂ρ/∂t = −ρ₀∇·u + m.
import {
  badArgument,
  checkChoice,
  checkOptions,
  FINITE,
  type FloatArray,
  type Grid,
  type Point,
  type Property,
  quantityOf,
  samplesOf,
  show,
} from '../src/index.js';
import type { Domain, Emit } from './domain.js';
import type { Fluid } from './fluid.js';
import { interpolate } from './interpolation.js';
import { type Signal, type Waveform, waveformOf } from './signals.js';
import { Surface } from './surfaces/surface.js';

/**
 * A monopole's signal is s in p_tt/c² − ∇²p = s δ, so in 3-D its wave is s(t − r/c)/4πr. A mass source's is the mass that it
 * adds in a unit of time, whose derivative is s. A force's is a force.
 */
export type SourceKind = 'monopole' | 'mass' | 'force';

export interface PointSource {
  position: Point;
  signal: Signal;
  /** Default `'monopole'`. */
  kind?: SourceKind;
  /** A force is this vector times its signal. */
  direction?: Point;
}

/** The same, spread over the nodes in place of a δ. */
export interface VolumeSource extends Omit<PointSource, 'position'> {
  distribution: Property;
}

/**
 * With a velocity alone, the surface is a piston in a rigid baffle, and with a pressure alone it is in a soft one.
 * With both, a closed surface sends the wave that has them to its front, and nothing to its back.
 */
export interface SurfaceSource {
  surface: Surface;
  /** Along the normal. One signal, or one for each vertex. */
  velocity?: Signal | readonly Signal[];
  pressure?: Signal | readonly Signal[];
}

export type WaveSource = PointSource | VolumeSource | SurfaceSource;

/** A signal times a pattern in space. */
export interface SourceTerm {
  readonly kind: SourceKind;
  /** Of a force. */
  readonly axis?: number;
  readonly waveform: Waveform;
  /** Emits the pattern's values on the nodes. */
  deposit(domain: Domain, emit: Emit): void;
}

export function valuesOn(grid: Grid, name: string, property: Property): FloatArray {
  const quantity = quantityOf(name, property, samplesOf(grid, 'node'), FINITE);
  return typeof quantity === 'number' ? new Float64Array(grid.size).fill(quantity) : quantity.values;
}

/** Returns a note if the mesh is too coarse to act as a surface. */
export function checkSurface(label: string, surface: Surface, grid: Grid): string[] {
  if (!(surface instanceof Surface))
    throw badArgument(`${label} must be a Surface, such as disc(…) makes, but is ${show(surface)}.`);
  for (const [nth, vertex] of surface.vertices.entries()) grid.locate(vertex, `${label}'s vertex ${nth}`);
  return surface.longestEdge > 2 * Math.max(...grid.spacing)
    ? [
        `${label} has edges longer than two cells, so short waves see its vertices as points. Mesh it more finely.`,
      ]
    : [];
}

function pointTerms(label: string, source: PointSource | VolumeSource, grid: Grid): SourceTerm[] {
  const isSpread = 'distribution' in source;
  checkOptions(label, source, [isSpread ? 'distribution' : 'position', 'signal', 'kind', 'direction']);
  const kind = checkChoice('kind', source.kind ?? 'monopole', ['monopole', 'mass', 'force']);
  const waveform = waveformOf(`${label}'s signal`, source.signal);
  const { direction } = source;
  if (
    kind === 'force'
      ? !(direction?.length === grid.dimensions && direction.every?.(Number.isFinite))
      : direction !== undefined
  )
    throw badArgument(
      `${label} has the direction ${show(direction)}. A force needs one of ${grid.dimensions} finite numbers, and no other kind takes one.`,
    );
  const values = isSpread ? valuesOn(grid, `${label}'s distribution`, source.distribution) : undefined;
  if (!isSpread) grid.locate(source.position, label);
  const termOf = (weight: number, axis?: number): SourceTerm => ({
    kind,
    axis,
    waveform,
    deposit(domain, emit) {
      if (!values)
        return domain.place(
          (source as PointSource).position,
          weight / domain.cellVolume,
          { staggered: axis, isSource: true },
          emit,
        );
      const spread = domain.embed(values, axis);
      (axis === undefined ? spread : domain.stagger(spread, axis)).forEach((value, node) => {
        if (value !== 0) emit(node, weight * value);
      });
    },
  });
  return direction
    ? direction.flatMap((part, axis) => (part === 0 ? [] : [termOf(part, axis)]))
    : [termOf(1)];
}

/** Equations 44 and 47 of Javaherian and Setarehdan. A baffle's image doubles a lone term. */
function surfaceTerms(label: string, source: SurfaceSource, { grid, density }: Fluid): SourceTerm[] {
  const { vertices, areas, areaVectors } = source.surface;
  const given = (['velocity', 'pressure'] as const).filter((name) => source[name] !== undefined);
  if (given.length === 0) throw badArgument(`${label} needs a velocity, a pressure or both.`);
  return given.flatMap((name) => {
    const signals = source[name] as Signal | readonly Signal[];
    if (Array.isArray(signals) && signals.length !== vertices.length)
      throw badArgument(
        `${label}'s ${name} must be one signal, or one for each of its ${vertices.length} vertices, but is a list of ${signals.length}.`,
      );
    const groups: [Signal, number[]][] = Array.isArray(signals)
      ? signals.map((signal, vertex) => [signal, [vertex]])
      : [[signals as Signal, [...vertices.keys()]]];
    return groups.flatMap(([signal, members]) => {
      const waveform = waveformOf(`${label}'s ${name}`, signal);
      return (name === 'velocity' ? [undefined] : [...grid.shape.keys()]).map(
        (axis): SourceTerm => ({
          kind: axis === undefined ? 'mass' : 'force',
          axis,
          waveform,
          deposit(domain, emit) {
            for (const vertex of members) {
              const share =
                axis === undefined
                  ? areas[vertex] * interpolate(grid, density, vertices[vertex], 2)
                  : areaVectors[vertex][axis];
              const weight = (2 * share) / given.length / domain.cellVolume;
              if (weight !== 0)
                domain.place(
                  vertices[vertex],
                  weight,
                  { staggered: axis, isSource: true, isOnSurface: true },
                  emit,
                );
            }
          },
        }),
      );
    });
  });
}

export function sourceTerms(
  sources: readonly WaveSource[],
  fluid: Fluid,
): { terms: SourceTerm[]; notes: string[] } {
  if (!Array.isArray(sources)) throw badArgument(`sources must be a list, but is ${show(sources)}.`);
  const notes: string[] = [];
  const terms = sources.flatMap((source: WaveSource, nth) => {
    const label = `Source ${nth}`;
    if (typeof source !== 'object' || source === null || Array.isArray(source))
      checkOptions(label, source, ['position', 'signal']);
    if (!('surface' in source)) return pointTerms(label, source, fluid.grid);
    checkOptions(label, source, ['surface', 'velocity', 'pressure']);
    notes.push(...checkSurface(label, source.surface, fluid.grid));
    return surfaceTerms(label, source, fluid);
  });
  return { terms, notes };
}

/** Enough of the terms' signals to tell their band. */
export function someWaveforms(terms: readonly SourceTerm[], most = 64): Waveform[] {
  const all = [...new Set(terms.map(({ waveform }) => waveform))];
  return all.filter((_, nth) => nth % Math.ceil(all.length / most) === 0);
}
