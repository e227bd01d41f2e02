// Makes phase-space data for a known medium.
import {
  badArgument,
  checkOptions,
  checkWhole,
  distance,
  type IsotropicMedium,
  type Point,
  show,
} from '../../src/index.js';
import { BrokenRay } from './broken-ray.js';
import { checkSmoothPlane, Frame } from './frame.js';
import type { RayRecord } from './records.js';
import { type ClosedCurve, isClearOf, mirrorsOf, rimOf } from './shapes.js';
import { ExtendedSpeed } from './speed.js';
import { BoxWall, type Wall } from './walls.js';

export interface RayRecordOptions {
  /** Points on the rim. */
  sources: readonly Point[];
  /** Rays from each source, spread evenly over the half turn that faces inwards. Default 50. */
  count?: number;
  /** Where rays are recorded. Default: the edge of the grid. */
  rim?: ClosedCurve;
  /** Mirrors. */
  obstacles?: readonly ClosedCurve[];
}

export interface RayRecords {
  /** By source, and then by direction. */
  readonly rays: RayRecord[];
  /** Says how many rays were left out, and why. */
  readonly notes: readonly string[];
}

const MOST_NODES = 4096;
const STEP_TOLERANCE = 1e-10;
/** As shares of the grid's longer side: how far a source may be off the rim, and the shortest ray. */
const OFF_RIM = 1e-6;
const SHORTEST = 1e-5;

function placesOf(sources: readonly Point[], frame: Frame, rim: Wall, mirrors: readonly Wall[]): Point[] {
  if (!Array.isArray(sources) || sources.length === 0)
    throw badArgument(`sources must be a list of points, but is ${show(sources)}.`);
  return Array.from(sources, (source, nth) => {
    frame.grid.locate(source, `Source ${nth}`);
    const place = frame.ownPoint(source);
    rim.measure(place[0], place[1]);
    if (Math.abs(rim.clearance) > OFF_RIM)
      throw badArgument(
        `Source ${nth} at ${show(source)} must be on the rim, but is ${show(Math.abs(rim.clearance) * frame.length)} from it.`,
      );
    if (!isClearOf(mirrors, place))
      throw badArgument(`Source ${nth} at ${show(source)} is inside an obstacle.`);
    return place.map((coordinate, axis) => coordinate - rim.clearance * rim.normal[axis]);
  });
}

/** Traces fans of rays through the spline of a medium's nodes, from its rim until they come back to it. */
export function recordRays(medium: IsotropicMedium, options: RayRecordOptions): RayRecords {
  checkSmoothPlane('recordRays', medium, MOST_NODES);
  checkOptions('recordRays', options, ['sources', 'count', 'rim', 'obstacles']);
  const count = checkWhole('count', options.count ?? 50, 1, 1e5);
  const frame = new Frame(medium.grid, medium.maxVelocity);
  const rim = options.rim === undefined ? new BoxWall(frame.extent) : rimOf(options.rim, frame);
  const mirrors = mirrorsOf(options.obstacles, frame);
  const places = placesOf(options.sources, frame, rim, mirrors);
  const speed = new ExtendedSpeed(
    frame.lattice,
    Float64Array.from(medium.velocity, (value) => value / frame.speed),
  );
  const stride = Math.min(...frame.lattice.spacing);
  const ray = new BrokenRay(speed, { mirrors, rim, stride, tolerance: STEP_TOLERANCE });

  const rays: RayRecord[] = [];
  let [lost, outward] = [0, 0];
  for (const [x, z] of places) {
    rim.measure(x, z);
    speed.evaluate(Float64Array.of(x, z));
    const [inward, slowness] = [Math.atan2(rim.normal[0], rim.normal[1]), 1 / speed.value];
    for (let nth = 0; nth < count; nth++) {
      const angle = inward + Math.PI * ((nth + 0.5) / count - 0.5);
      const entry = [x, z, slowness * Math.sin(angle), slowness * Math.cos(angle)];
      if (ray.trace(entry, Number.POSITIVE_INFINITY) === 'lost') lost++;
      else if (distance(entry, ray.state) < SHORTEST) outward++;
      else
        rays.push({
          entry: frame.callersState(entry),
          exit: frame.callersState(ray.state),
          time: ray.time * frame.time,
        });
    }
  }
  return {
    rays,
    notes: [
      ...(lost ? [`${lost} rays were left out because they did not come back to the rim.`] : []),
      ...(outward ? [`${outward} rays were left out because they leave at once, as from a corner.`] : []),
    ],
  };
}
