// NonLinLoc's map projections. Its own constants are used, odd as some are, since NLLoc inverts with them.
import { RADIANS_PER_DEGREE } from '../../grid/metric.js';
import { Statement } from './statements.js';

/** From longitude and latitude in degrees to x and y in km. */
export type Projector = (longitude: number, latitude: number) => number[];

export interface Transform {
  readonly kind: (typeof KINDS)[number];
  /** The TRANSFORM line of a grid's header, without that word. */
  readonly header: string;
  readonly project: Projector;
}

const KINDS = ['NONE', 'GLOBAL', 'SIMPLE', 'SDC', 'LAMBERT', 'TRANS_MERC', 'AZIMUTHAL_EQUIDIST'] as const;

/** The equatorial radius in metres, and the inverse of the flattening. */
const ELLIPSOIDS: Record<string, [number, number]> = {
  'WGS-84': [6378137, 298.254],
  'GRS-80': [6378137, 298.257],
  'WGS-72': [6378135, 298.26],
  Australian: [6378160, 298.25],
  Krasovsky: [6378245, 298.3],
  International: [6378388, 297],
  'Hayford-1909': [6378388, 297],
  'Clarke-1880': [6378249.1, 293.46],
  'Clarke-1866': [6378206.4, 294.98],
  Airy: [6377563.4, 299.32],
  Bessel: [6377397.2, 299.15],
  'Hayford-1830': [6377276.3, 300.8],
  Sphere: [6371008.7714, Number.POSITIVE_INFINITY],
  'NAD-27': [6378206.4, 294.98],
  'NAD-83': [6378137.4, 294.26],
};

const KM_PER_DEGREE = 6371.0087714 * RADIANS_PER_DEGREE;

function eastOf(longitude: number, origin: number): number {
  return longitude - origin - 360 * Math.round((longitude - origin) / 360);
}

function simple(lat0: number, lon0: number): Projector {
  return (lon, lat) => [
    KM_PER_DEGREE * eastOf(lon, lon0) * Math.cos(lat * RADIANS_PER_DEGREE),
    KM_PER_DEGREE * (lat - lat0),
  ];
}

/** The short distance conversion of HYPO71's family: the lengths of a degree at the origin, on WGS-72. */
function shortDistance(lat0: number, lon0: number): Projector {
  const geocentric = (latitude: number): number =>
    Math.atan(0.99330647 * Math.tan(latitude * RADIANS_PER_DEGREE));
  const origin = geocentric(lat0);
  const radius = 6378.135 * (1 - Math.sin(origin) ** 2 / 298.26);
  const northKm = radius * (geocentric(lat0 + 1) - origin);
  const eastKm =
    (2 * radius * Math.asin(Math.sin(RADIANS_PER_DEGREE / 2) * Math.cos(origin))) / Math.cos(origin);
  return (lon, lat) => [
    eastKm * eastOf(lon, lon0) * Math.cos(geocentric((lat + lat0) / 2)),
    northKm * (lat - lat0),
  ];
}

async function byProj4(statement: Statement, definition: string, sphere: string): Promise<Projector> {
  const { default: proj4 } = await import('proj4');
  const converter = proj4(`+proj=longlat ${sphere} +no_defs`, `${definition} ${sphere} +no_defs`);
  return (lon, lat) => {
    const metres = converter.forward([eastOf(lon, 0), lat]);
    if (!metres?.every(Number.isFinite))
      throw statement.fault(`cannot project longitude ${lon}, latitude ${lat}.`);
    return metres.map((length) => length / 1000);
  };
}

type Fields = [name: string, value: string | number][];

/** The projection before its rotation, and the header's fields. */
async function unrotated(
  statement: Statement,
  kind: Transform['kind'],
): Promise<{ project: Projector; rotation: number; fields: Fields }> {
  const onEllipsoid = kind !== 'SIMPLE' && kind !== 'SDC';
  const first = onEllipsoid ? 2 : 1;
  const [lat0, lon0] = [
    statement.number(first, 'latitude', 90),
    statement.number(first + 1, 'longitude', 360),
  ];
  const rotation = statement.number(first + (kind === 'LAMBERT' ? 4 : 2), 'rotation', 360);
  const place: Fields = [
    ['LatOrig', lat0],
    ['LongOrig', lon0],
  ];
  if (!onEllipsoid)
    return {
      project: (kind === 'SDC' ? shortDistance : simple)(lat0, lon0),
      rotation,
      fields: [...place, ['RotCW', rotation]],
    };

  const ellipsoid = statement.choice(1, 'ellipsoid', Object.keys(ELLIPSOIDS));
  const [radius, inverseFlattening] = ELLIPSOIDS[ellipsoid];
  // NonLinLoc's azimuthal projection is on a sphere of the equatorial radius.
  const figure = `+a=${radius} +b=${kind === 'AZIMUTHAL_EQUIDIST' ? radius : radius * (1 - 1 / inverseFlattening)}`;
  const fields: Fields = [['RefEllipsoid', ellipsoid], ...place];
  const origin = `+lat_0=${lat0} +lon_0=${eastOf(lon0, 0)} +y_0=0`;
  let definition = `+proj=aeqd ${origin} +x_0=0`;
  if (kind === 'LAMBERT') {
    const [south, north] = [4, 5].map((index) => statement.number(index, 'standard parallel', 90));
    fields.push(['FirstStdParal', south], ['SecondStdParal', north]);
    definition = `+proj=lcc ${origin} +x_0=0 +lat_1=${south} +lat_2=${north}`;
  }
  fields.push(['RotCW', rotation]);
  if (kind === 'TRANS_MERC') {
    const [useEasting, easting, scale] = [0, 500_000, 1].map((usual, index) =>
      5 + index < statement.words.length ? statement.number(5 + index, 'false easting and scale') : usual,
    );
    fields.push(
      ['UseFalseEasting', String(useEasting)],
      ['FalseEasting', String(easting)],
      ['ScaleFactor', scale],
    );
    // The classical series, which is the one that NonLinLoc uses.
    definition = `+proj=tmerc ${origin} +x_0=${useEasting ? easting : 0} +k_0=${scale} +approx`;
  }
  return { project: await byProj4(statement, definition, figure), rotation, fields };
}

export async function transformOf(statement: Statement): Promise<Transform> {
  const kind = statement.choice(0, 'projection', KINDS);
  if (kind === 'NONE' || kind === 'GLOBAL') return { kind, header: kind, project: (lon, lat) => [lon, lat] };
  const { project, rotation, fields } = await unrotated(statement, kind);
  const [cosine, sine] = [Math.cos, Math.sin].map((of) => of(rotation * RADIANS_PER_DEGREE));
  return {
    kind,
    header: `${kind} ${fields.map(([name, value]) => `${name} ${typeof value === 'number' ? value.toFixed(6) : value}`).join('  ')}`,
    project(lon, lat) {
      const [east, north] = project(lon, lat);
      // To the millimetre, which is what a header holds.
      return [east * cosine + north * sine, north * cosine - east * sine].map((km) => Number(km.toFixed(6)));
    },
  };
}

/** The transform that a grid's header names. Its fields are TRANS's values in order, each after its name. */
export function transformInHeader(header: string): Promise<Transform> {
  const words = header
    .trim()
    .split(/\s+/)
    .filter((_, index) => index % 2 === 0);
  return transformOf(new Statement(['TRANSFORM', ...words], "The model's header"));
}
