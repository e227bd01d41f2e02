// LAYER depth Vp VpGrad Vs VsGrad rho rhoGrad.
import type { EarthModel, Profile } from '../earth/profile.js';
import type { Statement } from './statements.js';

/** Statements that change Vel2Grid's model or Grid2Time's sources, and that raybeam lacks. */
const UNSUPPORTED = [
  '2DTO3DTRANS',
  'VERTEX',
  'EDGE',
  'POLYGON2',
  'POLYGON3',
  'SOLID',
  'SPHERE',
  'DISK',
  'ROUGH',
  'SURFACE',
  'GTLINESRCE',
  'GT_WAVEFRONT_RAY',
];

/** The layered model of a control file. Undefined if it has no LAYER. */
export function layeredModel(statements: readonly Statement[]): EarthModel | undefined {
  const lacking = statements.find(({ keyword }) => UNSUPPORTED.includes(keyword));
  if (lacking)
    throw lacking.fault(
      'is a statement that raybeam lacks. Make the model grid with Vel2Grid, and keep only TRANS and the GT statements.',
      'unsupported',
    );
  const layers = statements.filter(({ keyword }) => keyword === 'LAYER');
  if (layers.length === 0) return undefined;
  const depths = layers.map((layer) => layer.number(0, 'depth'));
  const unordered = depths.findIndex((depth, index) => depth < depths[index - 1]);
  if (unordered >= 0) throw layers[unordered].fault(`at ${depths[unordered]} km is above the one before it.`);

  const profileFrom = (column: number, name: string): Profile =>
    layers
      .map((layer, index) => ({
        top: index === 0 ? Number.NEGATIVE_INFINITY : depths[index],
        bottom: depths[index + 1] ?? Number.POSITIVE_INFINITY,
        depth: depths[index],
        speed: layer.number(column, name),
        gradient: layer.number(column + 1, `${name} gradient`),
      }))
      .filter(({ top, bottom }) => bottom > top);
  return { format: 'layers', profiles: { P: profileFrom(1, 'Vp'), S: profileFrom(3, 'Vs') }, depths };
}
