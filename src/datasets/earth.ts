// A 1-D model laid on a grid.
import { show } from '../checks.js';
import { RaybeamError, within } from '../errors.js';
import { extensionOf, headOf, mustOpen, type Opener } from '../formats/bytes.js';
import { discontinuities, type EarthModel, type Profile, verticalTime } from '../formats/earth/profile.js';
import { parseTaup } from '../formats/earth/taup.js';
import { layeredModel } from '../formats/nonlinloc/layers.js';
import { readStatements } from '../formats/nonlinloc/statements.js';
import { badFile } from '../formats/stored-array.js';
import { decodeText } from '../formats/text/decode.js';
import { Grid } from '../grid/grid.js';
import { allocateFloats, countOf } from '../grid/indexing.js';
import { sampleShape } from '../media/property.js';
import { convertLength } from '../units.js';
import type { Dataset } from './dataset.js';
import { type FileOptions, refuseOptions } from './options.js';

/** The 1-D model in a .tvel, a .nd or a text with LAYER lines. Undefined for any other file. */
export function openEarthModel(path: string, open: Opener): EarthModel | undefined {
  const extension = extensionOf(path);
  if (extension === '.tvel' || extension === '.nd') {
    return within(path, () => parseTaup(mustOpen(path, open), extension === '.nd' ? 'nd' : 'tvel'));
  }
  const bytes = open(path);
  if (
    !bytes ||
    !/^[ \t]*(LAYER[ \t]+[-+.\d]|INCLUDE[ \t]|VGGRID[ \t])/im.test(decodeText(headOf(bytes, 1 << 16)).text)
  )
    return undefined;
  const model = layeredModel(readStatements(path, open));
  if (!model) throw badFile(`${path}: This control file has no LAYER lines. Name its model grid instead.`);
  return model;
}

/** The speed that crosses each span of depths in the profile's own time, however thin its layers. */
export function meanSpeeds(profile: Profile, edges: readonly number[]): number[] {
  return edges
    .slice(1)
    .map((bottom, index) => (bottom - edges[index]) / verticalTime(profile, edges[index], bottom));
}

/** Here the shape counts nodes, and lengths are in km unless the options say otherwise. */
export function earthDataset(model: EarthModel, options: FileOptions): Dataset {
  refuseOptions(options, ['dtype', 'axes', 'variable'], 'a 1-D model');
  const {
    shape,
    spacing,
    origin,
    sampling = 'cell',
    phase = 'P',
    lengthUnit = 'km',
    velocityUnit = 'km/s',
    geographic,
  } = options;
  if (velocityUnit !== 'km/s')
    refuseOptions(options, ['velocityUnit'], 'a 1-D model, whose speeds are in km/s');
  if (!shape || spacing === undefined) {
    throw new RaybeamError(
      'missing-metadata',
      'A 1-D model needs a grid. Give --shape, in nodes, and --spacing; add --geographic for a sphere.',
    );
  }
  const radius =
    options.radius ??
    (geographic && model.radius ? convertLength(model.radius, 'km', lengthUnit) : undefined);
  const grid = new Grid({ shape, spacing, origin });
  const z = grid.dimensions - 1;
  const [top, bottom, step] = [grid.origin[z], grid.end[z], grid.spacing[z]].map((length) =>
    convertLength(length, lengthUnit, 'km'),
  );
  // A node stands for the half cells above and beneath it.
  const shift = sampling === 'cell' ? 0 : 0.5;
  const samples = sampleShape(grid, sampling);
  const edges = Array.from({ length: samples[z] + 1 }, (_, index) =>
    Number(Math.min(Math.max(top + (index - shift) * step, top), bottom).toPrecision(13)),
  );
  const profile = model.profiles[phase];
  const column = meanSpeeds(profile, edges);

  const notes = options.phase ? [] : ['The speeds are those of P; --phase S says otherwise.'];
  const cut = discontinuities(profile).filter(
    (depth) =>
      depth > top &&
      depth < bottom &&
      (shift > 0 || !edges.some((edge) => Math.abs(edge - depth) < 1e-6 * step)),
  );
  if (cut.length > 0) {
    notes.push(
      `The jumps at ${cut.slice(0, 8).map(show).join(', ')} km lie on no face of a cell. Vertical times are kept, but oblique ones are less accurate.`,
    );
  }
  const deepest = model.depths[model.depths.length - 1];
  if (model.format !== 'layers' && bottom > deepest + 1e-6 * step)
    notes.push(`The model ends at ${show(deepest)} km, and its last speed goes on beneath.`);
  if (model.radius && !geographic)
    notes.push('The grid is flat. For distances in degrees on the sphere, give --geographic.');
  return {
    format: model.format,
    shape: samples,
    axes: 'z',
    precision: 'float64',
    metadata: {
      spacing: grid.spacing,
      origin: grid.origin,
      sampling,
      lengthUnit,
      velocityUnit,
      geographic,
      radius,
    },
    notes,
    values(precision) {
      const values = allocateFloats(countOf(samples), precision);
      for (let start = 0; start < values.length; start += column.length) values.set(column, start);
      return values;
    },
  };
}
