// The transform as users call it.
import {
  badArgument,
  checkGrid,
  checkOptions,
  checkRange,
  countOf,
  type Grid,
  isList,
  type Point,
  type Property,
  show,
} from '../../src/index.js';
import { type ComplexArray, fft, inverseFft } from '../../src/numerics/fft/index.js';
import { valuesOn } from '../../waves/index.js';
import { Tiling } from './tiling.js';
import { addPackets, shapeOf, wrappedSpectrum } from './transform.js';

export interface WavepacketOptions {
  /** The length in which frequencies are counted. A shorter one makes narrower packets. Default: the mean period. */
  scale?: number;
}

/** A real field, or a complex one. */
export type PacketField = Property | { readonly re: Property; readonly im: Property };

/** A packet is coefficient × height × exp(i wavenumber·y − Σ (y/width)²/2), at y from its centre. */
export interface PacketBox {
  readonly level: number;
  readonly wavenumber: Point;
  readonly width: Point;
  readonly height: number;
  /** Packets along each axis. They lie evenly over the period, from the grid's origin. */
  readonly lattice: readonly number[];
  /** For each component, one for each packet, in C order. They may be changed. */
  readonly coefficients: readonly ComplexArray<Float64Array>[];
}

export interface Wavepackets {
  readonly grid: Grid;
  readonly scale: number;
  readonly boxes: readonly PacketBox[];
}

export function periodsOf({ shape, spacing }: Grid): number[] {
  return shape.map((count, axis) => count * spacing[axis]);
}

export function meanLength(lengths: readonly number[]): number {
  return countOf(lengths) ** (1 / lengths.length);
}

/** With less, packets are as narrow as cells. With more, they go round the period many times. */
export function checkScale(scale: unknown, grid: Grid): number {
  return checkRange('scale', scale, 2 * Math.max(...grid.spacing), 16 * Math.max(...periodsOf(grid)));
}

function spectrumOf(grid: Grid, field: PacketField): ComplexArray {
  const isComplex = typeof field === 'object' && field !== null && !isList(field);
  if (isComplex) checkOptions('A complex field', field, ['re', 'im']);
  const [re, im] = (isComplex ? [field.re, field.im] : [field as Property, 0]).map((part) =>
    Float64Array.from(valuesOn(grid, 'field', part)),
  );
  return fft({ re, im }, { shape: grid.shape });
}

/** Splits the components of a periodic field into Gaussian packets, whose width goes as the root of their wavelength. */
export function wavepackets(
  grid: Grid,
  components: readonly PacketField[],
  options: WavepacketOptions = {},
): Wavepackets {
  checkGrid(grid, 1);
  checkOptions('wavepackets', options, ['scale']);
  if (!Array.isArray(components) || components.length === 0 || components.length === grid.size)
    throw badArgument(`wavepackets takes a list of fields, such as [pressure], but got ${show(components)}.`);
  const periods = periodsOf(grid);
  const scale = options.scale === undefined ? meanLength(periods) : checkScale(options.scale, grid);
  const spectra = components.map((field) => spectrumOf(grid, field));
  const tiling = new Tiling(grid.shape, periods, scale);
  const boxes = tiling.boxes.map((box): PacketBox => {
    const { wavenumber, sharpness, height } = shapeOf(tiling, box);
    const coefficients = spectra.map(
      (spectrum) =>
        inverseFft(wrappedSpectrum(tiling, box, spectrum), {
          shape: box.lattice,
        }) as ComplexArray<Float64Array>,
    );
    return {
      level: box.level,
      wavenumber,
      width: sharpness.map((part) => part ** -0.5),
      height,
      lattice: box.lattice,
      coefficients,
    };
  });
  return { grid, scale, boxes };
}

/** The field of each component. */
export function inverseWavepackets(packets: Wavepackets): ComplexArray<Float64Array>[] {
  checkOptions('inverseWavepackets', packets, ['grid', 'scale', 'boxes']);
  const { grid, scale, boxes } = packets;
  checkGrid(grid, 1);
  const tiling = new Tiling(
    grid.shape,
    periodsOf(grid),
    checkRange('scale', scale, Math.min(...grid.spacing), 16 * Math.max(...periodsOf(grid))),
  );
  if (boxes?.length !== tiling.boxes.length)
    throw badArgument(
      `This grid and scale have ${tiling.boxes.length} boxes, but there are ${show(boxes?.length)}. Set coefficients to 0 to drop them.`,
    );
  return boxes[0].coefficients.map((_, component) => {
    const spectrum = { re: new Float64Array(grid.size), im: new Float64Array(grid.size) };
    for (const [nth, box] of tiling.boxes.entries())
      addPackets(tiling, box, boxes[nth].coefficients[component], spectrum);
    return inverseFft(spectrum, { shape: grid.shape });
  });
}
