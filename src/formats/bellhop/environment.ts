// Bellhop's 2-D environment file. docs/bellhop.md says what is read, and where our results differ.
import { show } from '../../checks.js';
import { RaybeamError, within } from '../../errors.js';
import { Grid } from '../../grid/grid.js';
import type { Beyond, OuterBoundaryOptions } from '../../media/boundaries.js';
import type { OceanOptions } from '../../media/layered.js';
import type { DepthProfile } from '../../media/quantity.js';
import { extensionOf, mustOpen, type Opener } from '../bytes.js';
import { type QualityOf, readAttenuation } from './attenuation.js';
import { Records } from './records.js';
import { halfSpaceOf, readBeamPattern, readOutline, readReflections, readSection } from './side-files.js';

/** Lengths are in metres, and angles in degrees below the horizontal. */
export interface Environment {
  readonly title: string;
  readonly frequency: number;
  readonly sea: OceanOptions;
  /** Of the profile. */
  readonly top: number;
  readonly bottom: number;
  readonly sourceDepths: number[];
  readonly receiverDepths: number[];
  readonly receiverRanges: number[];
  /** Each range has one depth, not all of them. */
  readonly isPaired: boolean;
  /** R for rays, E for eigenrays, A or a for arrivals as text or binary, and others for fields. */
  readonly run: string;
  readonly angles: number[];
  readonly pattern?: ReturnType<typeof readBeamPattern>;
  readonly notes: string[];
}

const INTERPOLATIONS: Readonly<Record<string, DepthProfile['interpolation']>> = {
  C: 'linear',
  N: 'n2linear',
  P: 'pchip',
  S: 'spline',
  Q: 'linear',
  A: 'spline',
};
/** Depth, Vp, Vs, density and two losses. What a row leaves out, it takes from the row before. */
const FIRST_ROW = [0, 1500, 0, 1, 0, 0];
/** Rays do not depend on the grid. It frames the sea, and is where tables are. */
const GRID_SHAPE = [401, 161];
const DEFAULT_RAYS = 50;

function unsupported(what: string): RaybeamError {
  return new RaybeamError('unsupported', what);
}

/** Munk's (1974) canonical profile, at knots so close that their spline is exact to 1e-9. */
function munkRows(bottom: number): number[][] {
  const count = Math.min(Math.max(4, Math.ceil(bottom / 20)), 1000);
  return Array.from({ length: count + 1 }, (_, index) => {
    const depth = (bottom * index) / count;
    const scaled = (depth - 1300) / 650;
    return FIRST_ROW.with(0, depth).with(1, 1500 * (1 + 0.00737 * (scaled - 1 + Math.exp(-scaled))));
  });
}

function profileRows(records: Records, bottom: number, earlier: readonly number[]): number[][] {
  const rows: number[][] = [];
  for (;;) {
    const previous = rows.at(-1);
    const row = records.row(`profile down to ${show(bottom)} m`, 1, previous ?? earlier);
    if (previous && row[0] <= previous[0])
      throw records.fault(`the depth ${show(row[0])} should be beneath ${show(previous[0])}.`);
    if (row[0] > bottom + 1e-4)
      throw records.fault(
        `the profile must end with a row at the bottom, ${show(bottom)} m, but goes on to ${show(row[0])}.`,
      );
    if (!(row[1] > 0 && row[3] > 0 && row[4] >= 0))
      throw records.fault('the speed and the density must be positive, and the loss not negative.');
    rows.push(row);
    if (row[0] >= bottom - 1e-4) return rows;
  }
}

interface Side {
  /** Undefined if a file gives it. */
  readonly beyond?: Beyond;
  readonly row: readonly number[];
}

function readSide(
  records: Records,
  letter: string,
  name: string,
  earlier: readonly number[],
  qualityOf: QualityOf,
): Side {
  if (letter === 'V' || letter === 'R') return { beyond: letter === 'V' ? 'vacuum' : 'rigid', row: earlier };
  if (letter === 'F') return { row: earlier };
  if (letter === 'A') {
    const row = records.row(`half-space beyond the ${name}`, 1, earlier);
    return { beyond: halfSpaceOf(row.slice(1), qualityOf), row };
  }
  if ('GWP'.includes(letter))
    throw unsupported(
      `The ${name} of type ${letter} is not read. Give it as a half-space (A) or as a table of coefficients (F).`,
    );
  throw records.fault(`the ${name} must be of type V, R, A or F, but is ${show(letter)}.`);
}

/** One number if the rows agree. */
function columnOf(rows: readonly number[][], read: (row: number[]) => number): number | DepthProfile {
  const values = rows.map(read);
  return values.every((value) => value === values[0])
    ? values[0]
    : { depths: rows.map(([depth]) => depth), values };
}

function hasFile(records: Records, letter: string): boolean {
  if (!'~*-_ '.includes(letter))
    throw records.fault(`the option for a file of depths must be *, ~ or a space, but is ${show(letter)}.`);
  return letter === '~' || letter === '*';
}

export function readEnvironment(path: string, open: Opener): Environment {
  const records = new Records(mustOpen(path, open));
  const beside = <Result>(extension: string, read: (file: Records) => Result): Result => {
    const root = path.slice(0, path.length - extensionOf(path).length);
    const name =
      [extension, extension.toUpperCase()].map((form) => root + form).find(open) ?? root + extension;
    return within(name, () => read(new Records(mustOpen(name, open))));
  };
  const title = records.title();
  const [frequency] = records.row('frequency', 1);
  if (!(frequency > 0)) throw records.fault(`the frequency must be positive, but is ${show(frequency)}.`);
  if (records.count('media') !== 1)
    throw unsupported('The file has several media, as for KRAKEN. Rays take one.');
  const [kind, topKind, unit, volume, altimetry, single] = records.text('top options').padEnd(6);
  if (kind === 'H') throw unsupported('This is a file for BELLHOP3D, which is not read.');
  if (!Object.hasOwn(INTERPOLATIONS, kind))
    throw records.fault(
      `the profile's type must be one of ${Object.keys(INTERPOLATIONS).join(', ')}, but is ${show(kind)}.`,
    );
  if (single !== ' ' && single !== 'I')
    throw records.fault(`the sixth top option must be I or a space, but is ${show(single)}.`);
  const hasAltimetry = hasFile(records, altimetry);
  const qualityOf = readAttenuation(records, unit, volume, frequency);
  const above = readSide(records, topKind, 'surface', FIRST_ROW, qualityOf);
  const [, , bottom] = records.row('mesh size, roughness and depth', 3);
  const rows = kind === 'A' ? munkRows(bottom) : profileRows(records, bottom, above.row);
  const [bottomKind, bathymetry] = records.text('bottom options').padEnd(2);
  const hasBathymetry = hasFile(records, bathymetry);
  const beneath = readSide(records, bottomKind, 'bottom', rows[rows.length - 1], qualityOf);

  const [sourceDepths, receiverDepths, kilometres] = [
    'source depths',
    'receiver depths',
    'receiver ranges',
  ].map((what) => records.series(what, records.count(what)));
  const runType = records.text('run type').padEnd(7);
  if (/^[\d.+-]/.test(runType) || runType[5] === '3')
    throw unsupported(
      'A number stands where the run type should. If this is a file for BELLHOP3D, it is not read.',
    );
  if (!'REICSAaVv'.includes(runType[0]))
    throw records.fault(
      `the run type must start with R, E, A, a, C, I or S, but is ${show(runType.trim())}.`,
    );
  const isPaired = runType[4] === 'I';
  if (isPaired && receiverDepths.length !== kilometres.length)
    throw records.fault('an irregular grid needs as many receiver depths as ranges.');
  const [count, chosen] =
    single === 'I' ? records.row('number of rays, and the one to trace', 2) : [records.count('rays', 0)];
  if (single === 'I' && !(Number.isInteger(chosen) && chosen >= 1 && chosen <= count && count <= 1e6))
    throw records.fault(`the ray to trace must be one of 1 to ${show(count)}.`);
  const fan = records.series('launch angles', count || DEFAULT_RAYS);
  const [, boxDepth, boxRange] = records.row('step and box', 3);
  const top = rows[0][0];
  if (!(boxRange > 0 && Math.min(boxDepth, bottom) > top))
    throw records.fault(`the box, ${show(boxDepth)} m deep and ${show(boxRange)} km long, holds no water.`);

  const goesBack =
    hasAltimetry ||
    hasBathymetry ||
    kind === 'Q' ||
    kilometres[0] < 0 ||
    fan.some((angle) => Math.abs(angle) > 90);
  const span = [goesBack ? -1000 * boxRange : 0, 1000 * boxRange];
  const boundaryOf = (
    { beyond }: Side,
    level: number,
    table: string,
    outline: string | false,
  ): OuterBoundaryOptions => {
    const fromFile = outline ? beside(outline, (file) => readOutline(file, span, qualityOf)) : undefined;
    const isHalfSpace = typeof beyond === 'object';
    return {
      depth: fromFile?.depth ?? level,
      beyond: (isHalfSpace ? fromFile?.beyond : undefined) ?? beyond ?? beside(table, readReflections),
    };
  };
  const depths = rows.map(([depth]) => depth);
  const speeds =
    kind === 'Q'
      ? beside('.ssp', (file) => readSection(file, rows.length, span))
      : { values: rows.map((row) => row[1]) };
  const extent = [span[1] - span[0], Math.min(boxDepth, bottom) - top];
  const sea: OceanOptions = {
    grid: new Grid({
      shape: GRID_SHAPE,
      spacing: extent.map((length, axis) => length / (GRID_SHAPE[axis] - 1)),
      origin: [span[0], top],
    }),
    velocity: { depths, ...speeds, interpolation: INTERPOLATIONS[kind] },
    density: columnOf(rows, (row) => row[3]),
    q: columnOf(rows, (row) => qualityOf(row[1], row[4])),
    surface: boundaryOf(above, top, '.trc', hasAltimetry && '.ati'),
    bottom: boundaryOf(beneath, bottom, '.brc', hasBathymetry && '.bty'),
    sourceShape: runType[3] === 'X' ? 'line' : 'point',
  };
  for (const [name, { depth }] of Object.entries({
    altimetry: sea.surface ?? {},
    bathymetry: sea.bottom ?? {},
  })) {
    const stray =
      typeof depth === 'object' && 'depths' in depth
        ? Array.from(depth.depths).find((z) => (name === 'altimetry' ? z < top - 1e-4 : z > bottom + 1e-4))
        : undefined;
    if (stray !== undefined)
      throw new RaybeamError(
        'invalid-medium',
        `The ${name} reaches ${show(stray)} m, but the profile covers only ${show(top)} to ${show(bottom)} m.`,
      );
  }
  return {
    ...{ title, frequency, sea, top, bottom, sourceDepths, receiverDepths, isPaired },
    receiverRanges: kilometres.map((km) => 1000 * km),
    run: runType[0],
    angles: single === 'I' ? [fan[chosen - 1]] : fan,
    pattern: runType[2] === '*' ? beside('.sbp', readBeamPattern) : undefined,
    notes:
      runType[6] === 'S' ? ['The run asks for beam shifts, which rays do not have. They are left out.'] : [],
  };
}
