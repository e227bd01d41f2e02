// The enclosure in 2-D: a polygon, along which the data are interpolated.
import { badArgument, distance, type Grid, type Point, show } from '../../../src/index.js';
import { showRounded } from '../../../waves/index.js';
import {
  cellOf,
  type Enclosure,
  HOLE,
  intervalOf,
  medianOf,
  SAME_PLACE,
  type Shares,
  sharesAmong,
  sharesOfSensors,
} from './enclosure.js';
import { Polygon } from './polygon.js';
import { checkClosed, tourOf } from './tour.js';

/** In cells, how far a sensor may be from a given outline. */
const MOST_OFFSET = 1;
const RIM_POINTS = 128;

/** The sensors at one place. */
interface Station {
  readonly point: Point;
  readonly sensors: number[];
}

/** Interpolates round a closed curve, but not past its corners, where a smooth field's values have a kink. */
class Circuit {
  /** Three laps, of which the middle one is the curve's own. */
  private readonly knots: number[];
  private readonly breaks: number[];
  private readonly count: number;

  constructor(arcs: readonly number[], { corners, perimeter, arcs: ofVertices }: Polygon) {
    const laps = (own: readonly number[]): number[] =>
      [-1, 0, 1].flatMap((lap) => own.map((arc) => arc + lap * perimeter));
    [this.knots, this.count] = [laps(arcs), arcs.length];
    this.breaks = [-2 * perimeter, ...laps(corners.map((corner) => ofVertices[corner])), 3 * perimeter];
  }

  sharesAt(arc: number): Shares {
    const { knots, breaks, count } = this;
    const [piece, left] = [intervalOf(breaks, arc), intervalOf(knots, arc)];
    const rounding = 1e-9 * (knots[count] - knots[0]);
    const first = intervalOf(knots, breaks[piece] - rounding) + 1;
    const last = intervalOf(knots, breaks[piece + 1] + rounding);
    const shares =
      last > first ? sharesAmong(knots, arc, first, last) : sharesAmong(knots, arc, left, left + 1);
    return shares.map(([knot, weight]) => [knot % count, weight]);
  }
}

function stationsOf(sensors: readonly Point[], cell: number): Station[] {
  const stations: Station[] = [];
  for (const [nth, point] of sensors.entries()) {
    const known = stations.find((station) => distance(station.point, point) < SAME_PLACE * cell);
    if (known) known.sensors.push(nth);
    else stations.push({ point, sensors: [nth] });
  }
  return stations;
}

function checkedPolygon(grid: Grid, outline: readonly Point[]): Polygon {
  if (!Array.isArray(outline))
    throw badArgument(`outline must be a list of points, but is ${show(outline)}.`);
  for (const [nth, vertex] of outline.entries()) grid.locate(vertex, `The outline's point ${nth}`);
  const kept = [...outline.keys()].filter(
    (nth) => distance(outline[nth], outline[(nth + 1) % outline.length]) > 1e-6 * cellOf(grid),
  );
  if (kept.length < 3) throw badArgument(`outline needs 3 different points or more, but has ${kept.length}.`);
  const polygon = new Polygon(kept.map((nth) => Array.from<number>(outline[nth])));
  const crossing = polygon.selfCrossing();
  if (crossing)
    throw badArgument(
      `The outline crosses itself at (${crossing.place.map(showRounded).join(', ')}), where the sides from its points ` +
        `${crossing.sides.map((side) => kept[side]).join(' and ')} meet. List the points in their order round the object.`,
    );
  if (polygon.area < cellOf(grid) ** 2)
    throw badArgument(
      `The outline encloses an area of ${showRounded(polygon.area)}, which is less than a cell.`,
    );
  return polygon;
}

/** Chords between far sensors would cut inside the curve that they sample. This follows it, by the data's own rule. */
function rounded(grid: Grid, chords: Polygon): Polygon {
  const circuit = new Circuit(chords.arcs, chords);
  const usual = medianOf(chords.sides);
  const vertices = chords.sides.flatMap((side, nth) => {
    const parts = side > HOLE * usual ? 1 : Math.ceil(side / cellOf(grid) / 2);
    return Array.from({ length: parts }, (_, part) => {
      const shares = circuit.sharesAt(chords.arcs[nth] + (side * part) / parts);
      return chords.vertices[nth].map((start, axis) => {
        const offset = shares.reduce(
          (total, [at, weight]) => total + weight * (chords.vertices[at][axis] - start),
          0,
        );
        return Math.max(grid.origin[axis], Math.min(start + offset, grid.end[axis]));
      });
    });
  });
  const curve = new Polygon(vertices);
  return curve.selfCrossing() ? chords : curve;
}

export class Outline implements Enclosure {
  readonly polygon: Polygon;
  readonly notes: string[] = [];
  private readonly stations: readonly Station[];
  private readonly circuit: Circuit;

  /** Without sensors it has a shape, and no data. */
  constructor(grid: Grid, sensors: readonly Point[], outline?: readonly Point[]) {
    const cell = cellOf(grid);
    const stations = stationsOf(sensors, cell);
    const points = stations.map(({ point }) => point);
    const polygon =
      outline === undefined
        ? rounded(grid, new Polygon(tourOf(points).map((nth) => points[nth])))
        : checkedPolygon(grid, outline);
    const placed = stations.map((station) => ({ ...station, ...polygon.nearest(station.point) }));
    const stray = placed.find(({ gap }) => gap > MOST_OFFSET * Math.max(...grid.spacing));
    if (stray)
      throw badArgument(
        `Sensor ${stray.sensors[0]} at ${show(stray.point)} is ${showRounded(stray.gap)} from the outline, and the ` +
          `limit is a cell, ${show(Math.max(...grid.spacing))}. Draw the outline through the sensors, or leave it out.`,
      );
    const merged: typeof placed = [];
    for (const station of placed.sort((a, b) => a.arc - b.arc)) {
      const isTwin = ({ arc }: { arc: number }): boolean =>
        Math.min(station.arc - arc, arc + polygon.perimeter - station.arc) < SAME_PLACE * cell;
      const twin = [...merged.slice(-1), ...merged.slice(0, 1)].find(isTwin);
      if (twin) twin.sensors.push(...station.sensors);
      else merged.push(station);
    }
    const arcs = merged.map(({ arc }) => arc);
    [this.polygon, this.stations, this.circuit] = [polygon, merged, new Circuit(arcs, polygon)];
    if (sensors.length > 0) this.checkSpacings(arcs, cell);
  }

  contains(point: ArrayLike<number>): boolean {
    return this.polygon.contains(point);
  }

  crossings(axis: number, point: Point): number[] {
    return this.polygon.crossings(axis, point);
  }

  sharesAt(point: Point): Shares {
    const shares = this.circuit.sharesAt(this.polygon.nearest(point).arc);
    return sharesOfSensors(shares, (station) => this.stations[station].sensors);
  }

  rim(): Point[] {
    const { polygon } = this;
    return Array.from({ length: RIM_POINTS }, (_, nth) =>
      polygon.pointAt((polygon.perimeter * nth) / RIM_POINTS),
    );
  }

  private checkSpacings(arcs: readonly number[], cell: number): void {
    const { perimeter } = this.polygon;
    const spacings = arcs.map((arc, nth) => (arcs[nth + 1] ?? arcs[0] + perimeter) - arc);
    checkClosed(spacings, perimeter);
    const widest = spacings.reduce((most, spacing) => Math.max(most, spacing));
    if (widest > HOLE * Math.max(medianOf(spacings), cell))
      this.notes.push(
        `The sensors leave a gap of ${showRounded(widest)} next to sensor ${this.stations[spacings.indexOf(widest)].sensors[0]}. ` +
          'The data there are interpolated, so edges that face it may be lost.',
      );
  }
}
