// The closed curve through sensors that come in any order.
import { badArgument, distance, type Point } from '../../../src/index.js';
import { showRounded } from '../../../waves/index.js';
import { medianOf, WIDEST_HOLE } from './enclosure.js';
import { Polygon } from './polygon.js';

/** Of a polygon through many points, at most this share are corners if they lie along a curve. */
const MOST_CORNERS = 0.6;
const FEW_POINTS = 64;
/** Only every so many are looked at, since a curve that is drawn on nodes has a corner at each stair. */
const THINNING = 4;
/** A polygon with less area than this times its squared perimeter is a line. A circle has 0.08. */
const LEAST_AREA = 1e-3;
const SCATTERED = 'they do not lie along one curve';
const REMEDY =
  'The Neumann series needs sensors all round the object. For an open array, use time reversal or least squares.';

/** Refuses spacings of which one leaves much of the outline open. */
export function checkClosed(spacings: readonly number[], perimeter: number): void {
  const fault = openingIn(spacings, perimeter);
  if (fault) throw badArgument(`The sensors enclose nothing: ${fault}. ${REMEDY}`);
}

function openingIn(spacings: readonly number[], perimeter: number): string | undefined {
  if (spacings.length < 3) return `they are at only ${spacings.length === 1 ? 'one place' : 'two places'}`;
  // Short gaps do not add up: sensors at random places leave many.
  const least = Math.max(2 * medianOf(spacings), (WIDEST_HOLE * perimeter) / 3);
  const holes = spacings.filter((spacing) => spacing > least);
  const open = holes.reduce((total, hole) => total + hole, 0);
  if (open <= WIDEST_HOLE * perimeter) return undefined;
  return (
    `they leave ${holes.length === 1 ? 'a gap of' : 'gaps that add up to'} ${showRounded(open)}, which is ` +
    `${Math.round((100 * open) / perimeter)}% of the outline, and the limit is ${Math.round(100 * WIDEST_HOLE)}%`
  );
}

function faultOf(polygon: Polygon): string | undefined {
  const { sides, perimeter } = polygon;
  if (sides.length > 2 && polygon.area < LEAST_AREA * perimeter ** 2 && polygon.corners.length <= 4)
    return 'they lie along a line';
  const thinned = new Polygon(polygon.vertices.filter((_, nth) => nth % THINNING === 0));
  const isJagged = sides.length > FEW_POINTS && thinned.corners.length > MOST_CORNERS * thinned.sides.length;
  return openingIn(sides, perimeter) ?? (isJagged ? SCATTERED : undefined);
}

function byAngle(points: readonly Point[]): number[] {
  const [x, z] = [0, 1].map(
    (axis) => points.reduce((total, point) => total + point[axis], 0) / points.length,
  );
  const angles = points.map((point) => Math.atan2(point[1] - z, point[0] - x));
  return [...points.keys()].sort((a, b) => angles[a] - angles[b]);
}

function byNearness(points: readonly Point[]): number[] {
  const order = [...points.keys()];
  for (let done = 1; done < order.length; done++) {
    const last = points[order[done - 1]];
    let best = done;
    for (let at = done + 1; at < order.length; at++)
      if (distance(last, points[order[at]]) < distance(last, points[order[best]])) best = at;
    [order[done], order[best]] = [order[best], order[done]];
  }
  return order;
}

/** Reverses stretches of a tour for as long as that shortens it, which leaves no crossing. */
function untangled(points: readonly Point[], order: number[]): number[] {
  const count = order.length;
  const span = (one: number, other: number): number =>
    distance(points[order[one]], points[order[other % count]]);
  for (let isShorter = true; isShorter; ) {
    isShorter = false;
    for (let one = 0; one < count - 2; one++)
      for (let other = one + 2; other < count; other++) {
        const now = span(one, one + 1) + span(other, other + 1);
        if (span(one, other) + span(one + 1, other + 1) >= now * (1 - 1e-9)) continue;
        order.splice(one + 1, other - one, ...order.slice(one + 1, other + 1).reverse());
        isShorter = true;
      }
  }
  return order;
}

/** The given order if that makes a simple closed curve, and else a short tour. */
export function tourOf(points: readonly Point[]): number[] {
  const polygonOf = (order: readonly number[]): Polygon => new Polygon(order.map((nth) => points[nth]));
  const given = new Polygon(points);
  const isSimple = !openingIn(given.sides, given.perimeter) && !given.selfCrossing();
  if (isSimple && given.area >= LEAST_AREA * given.perimeter ** 2) return [...points.keys()];
  const [one, other] = [byAngle, byNearness].map((start) => untangled(points, start(points)));
  const order = polygonOf(one).perimeter <= polygonOf(other).perimeter ? one : other;
  const polygon = polygonOf(order);
  const fault = faultOf(polygon) ?? (polygon.selfCrossing() && SCATTERED);
  if (!fault) return order;
  const hint =
    fault === SCATTERED ? ' If they do, list them in their order along it, or give the outline.' : '';
  throw badArgument(`The sensors enclose nothing: ${fault}.${hint} ${REMEDY}`);
}
