// What a control file asks of Vel2Grid and Grid2Time.
import { show } from '../../checks.js';
import { RaybeamError, within } from '../../errors.js';
import { checkSize } from '../../grid/grid.js';
import type { Opener } from '../bytes.js';
import type { EarthModel } from '../earth/profile.js';
import type { NamedPoint, Phase } from '../stored-array.js';
import { checkStationLabel, MODEL_TYPES, type NonLinLocHeader } from './grid.js';
import { layeredModel } from './layers.js';
import { readStatements, type Statement } from './statements.js';
import { type Transform, transformOf } from './transform.js';

/** Vel2Grid's part. */
export interface ModelJob {
  readonly layers: EarthModel;
  readonly header: NonLinLocHeader;
  /** Undefined if no model grid is to be written. */
  readonly root?: string;
  readonly phases: readonly Phase[];
}

/** Grid2Time's part, for one GTFILES. */
export interface TimeJob {
  readonly modelRoot: string;
  readonly timeRoot: string;
  readonly phase: string;
}

export interface Control {
  readonly transform: Transform;
  readonly model?: ModelJob;
  readonly times: readonly TimeJob[];
  readonly dimensions: 2 | 3;
  readonly angles: 'ANGLES_YES' | 'ANGLES_NO' | 'ANGLES_INCLINATION';
  /** At (x, y, z) in km, or under GLOBAL with x and y in degrees. */
  readonly stations: readonly NamedPoint[];
  readonly notes: readonly string[];
}

const OURS = ['TRANS', 'LAYER', 'VGOUT', 'VGTYPE', 'VGGRID', 'GTFILES', 'GTMODE', 'GTSRCE'];
/** Settings of the solvers that we replace, and statements of NonLinLoc's other programs. */
const OTHERS = /^(CONTROL|GT_PLFD|GT_FTEIK|GTGRID|VGINP|VGCLIP|VGRID|(LOC|EQ|MAP|LS|DLOC|DDCT|T2A).*)$/;

/** Degrees, then perhaps minutes and seconds, then a hemisphere. */
function angleAt(
  statement: Statement,
  first: number,
  parts: number,
  name: string,
  hemispheres: readonly string[],
): number {
  const limit = name === 'latitude' ? 90 : 360;
  if (parts === 1) return statement.number(first, name, limit);
  let degrees = 0;
  for (let part = 0; part < parts; part++)
    degrees += statement.number(first + part, name, part === 0 ? limit : 60) / 60 ** part;
  return statement.choice(first + parts, 'hemisphere', hemispheres) === hemispheres[0] ? degrees : -degrees;
}

function stationOf(given: Statement, transform: Transform): NamedPoint {
  // NonLinLoc also reads a hemisphere that is joined to the numbers beside it, as in 52.88N.
  const statement = given.withWords([
    ...given.words.slice(0, 2),
    ...given.words
      .slice(2)
      .flatMap((word) => (/^[\d.]+[NSEW]$/i.test(word) ? [word.slice(0, -1), word.slice(-1)] : [word])),
  ]);
  const name = statement.word(0, 'label');
  within(statement.place, () => checkStationLabel(name));
  const form = statement.choice(1, 'form', ['XYZ', 'LATLON', 'LATLONDM', 'LATLONDS']);
  const parts = { XYZ: 1, LATLON: 1, LATLONDM: 2, LATLONDS: 3 }[form];
  const width = parts === 1 ? 1 : parts + 1;
  const place =
    form === 'XYZ'
      ? [statement.number(2, 'x'), statement.number(3, 'y')]
      : transform.project(
          angleAt(statement, 2 + width, parts, 'longitude', ['E', 'W']),
          angleAt(statement, 2, parts, 'latitude', ['N', 'S']),
        );
  return {
    name,
    position: [
      ...place,
      statement.number(2 + 2 * width, 'depth') - statement.number(3 + 2 * width, 'elevation'),
    ],
  };
}

/** Of stations with one label the first counts, as in NonLinLoc. */
function stationsOf(statements: readonly Statement[], transform: Transform, notes: string[]): NamedPoint[] {
  const stations = new Map<string, NamedPoint>();
  for (const statement of statements) {
    const station = stationOf(statement, transform);
    if (stations.has(station.name))
      notes.push(`${statement.place}: ${station.name} is listed again, and its first position stands.`);
    else stations.set(station.name, station);
  }
  return [...stations.values()];
}

function gridHeaderOf(statement: Statement, transform: Transform): NonLinLocHeader {
  const [shape, origin, spacing] = ['sizes', 'origin', 'spacing'].map((meaning, triple) =>
    [0, 1, 2].map((axis) => statement.number(3 * triple + axis, meaning)),
  );
  if (!shape.every((size) => Number.isInteger(size) && size >= 2))
    throw statement.fault(`needs whole sizes of 2 or more, but has ${show(shape)}.`);
  if (!spacing.every((step) => step > 0))
    throw statement.fault(`needs a positive spacing, but has ${show(spacing)}.`);
  within(statement.place, () => checkSize(shape));
  return {
    shape,
    origin,
    spacing,
    type: statement.choice(9, 'type', [...MODEL_TYPES.keys()]),
    projection: transform.header,
  };
}

export async function readControl(path: string, open: Opener): Promise<Control> {
  const statements = readStatements(path, open);
  const all = (wanted: string): Statement[] => statements.filter(({ keyword }) => keyword === wanted);
  const last = (keyword: string, why: string): Statement => {
    const statement = all(keyword).at(-1);
    if (!statement)
      throw new RaybeamError('bad-file', `${path}: There is no ${keyword} statement, which ${why}.`);
    return statement;
  };
  const layers = layeredModel(statements);
  const transform = await transformOf(last('TRANS', 'every control file needs'));
  const unknown = statements.filter(({ keyword }) => !OURS.includes(keyword) && !OTHERS.test(keyword));
  const notes = unknown
    .slice(0, 10)
    .map(
      ({ place, keyword }) =>
        `${place}: ${show(keyword)} is no statement that raybeam knows, and is passed over.`,
    );

  const root = all('VGOUT').at(-1)?.word(0, 'file root');
  const times = all('GTFILES').map((files) => ({
    modelRoot: files.word(0, 'model root'),
    timeRoot: files.word(1, 'time root'),
    phase: files.word(2, 'wave type'),
  }));
  if (times.length === 0 && !(layers && root))
    last('GTFILES', 'says what to compute unless there are LAYER and VGOUT');
  if (layers && root) last('VGTYPE', 'VGOUT needs');
  const model = layers && {
    layers,
    header: gridHeaderOf(last('VGGRID', 'LAYER needs'), transform),
    root,
    phases: [...new Set(all('VGTYPE').map((type) => type.choice(0, 'wave type', ['P', 'S'])))],
  };
  if (times.length === 0)
    return { transform, model, times, dimensions: 3, angles: 'ANGLES_NO', stations: [], notes };

  const mode = last('GTMODE', 'GTFILES needs');
  last('GTSRCE', 'GTFILES needs');
  return {
    transform,
    model,
    times: [...new Map(times.map((job) => [`${job.timeRoot}.${job.phase}`, job])).values()],
    dimensions: mode.choice(0, 'grid mode', ['GRID2D', 'GRID3D']) === 'GRID2D' ? 2 : 3,
    angles: mode.choice(1, 'angle mode', ['ANGLES_YES', 'ANGLES_NO', 'ANGLES_INCLINATION']),
    stations: stationsOf(all('GTSRCE'), transform, notes),
    notes,
  };
}
