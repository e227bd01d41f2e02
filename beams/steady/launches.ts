// Where a point source's beams leave: so close together that their sum stands for the integral over all directions.
import { launchDirections } from '../../rays/index.js';
import { directionOf, type Point } from '../../src/index.js';

/** A direction, with the angle or the solid angle that it stands for. */
export interface Launch {
  readonly direction: Point;
  readonly share: number;
}

export const PILOT_RAYS = 61;
const MOST_RAYS = 400_000;
/** Some rays of a chaotic fan need any number of neighbours. They get so many times what this share of all need, in 2-D and in 3-D. */
const [MOST_OVER_USUAL, USUAL_SHARE] = [[30, 2], 0.9];
/** A pilot ray speaks for so many of its neighbours on each side. */
const NEIGHBOURS = 1;

/** In 2-D, `angles` are from +z. Without them the launches go all round. */
export function evenLaunches(
  dimensions: number,
  angles: readonly number[] | undefined,
  count: number,
): Launch[] {
  if (!angles)
    return launchDirections({ count }, dimensions).map((direction) => ({
      direction,
      share: (2 * Math.PI * (dimensions - 1)) / count,
    }));
  const step = (angles[1] - angles[0]) / count;
  return Array.from({ length: count }, (_, nth) => ({
    direction: directionOf(angles[0] + (nth + 0.5) * step),
    share: Math.abs(step),
  }));
}

/** A smooth bound on the needs of a fan, so that the sum keeps the accuracy of an even one. */
function envelopeOf(needs: readonly number[], isRound: boolean): number[] {
  const count = needs.length;
  const near = (list: readonly number[], nth: number, reach: number): number[] =>
    Array.from({ length: 2 * reach + 1 }, (_, tap) => {
      const index = nth + tap - reach;
      return list[isRound ? (index + count) % count : Math.max(0, Math.min(index, count - 1))];
    });
  const widened = needs.map((_, nth) => Math.max(...near(needs, nth, NEIGHBOURS + 1)));
  return widened.map((_, nth) =>
    near(widened, nth, 2).reduce((sum, need, tap) => sum + (need * [1, 4, 6, 4, 1][tap]) / 16, 0),
  );
}

/** `needs` are rays in a radian, round each of an even fan's. In 2-D each direction gets its own need, and in 3-D all get the greatest. */
export function neededLaunches(
  dimensions: number,
  angles: readonly number[] | undefined,
  needs: readonly number[],
): Launch[] {
  const usual = Float64Array.from(needs).sort()[Math.floor(USUAL_SHARE * needs.length)];
  const held = needs.map((need) =>
    Math.max(usual / 100, Math.min(need, MOST_OVER_USUAL[dimensions - 2] * usual)),
  );
  if (dimensions === 3)
    return evenLaunches(3, undefined, Math.min(Math.ceil(4 * Math.PI * Math.max(...held) ** 2), MOST_RAYS));
  const [from, to] = angles ?? [-Math.PI, Math.PI];
  const envelope = envelopeOf(held, !angles);
  const step = (to - from) / needs.length;
  // The density is linear between the pilot cells' edges.
  const edges = [...envelope, envelope[0]].map((need, nth) => {
    const [before, after] = [envelope.at(nth - 1) as number, need];
    return angles && nth % needs.length === 0 ? (nth === 0 ? after : before) : (before + after) / 2;
  });
  const total = edges.slice(1).reduce((sum, need, nth) => sum + (need + edges[nth]) / 2, 0);
  const count = Math.max(PILOT_RAYS, Math.min(Math.ceil(total * Math.abs(step)), MOST_RAYS));
  let [cell, passed] = [0, 0];
  return Array.from({ length: count }, (_, nth) => {
    const wanted = ((nth + 0.5) * total) / count;
    for (; passed + (edges[cell] + edges[cell + 1]) / 2 < wanted; cell++)
      passed += (edges[cell] + edges[cell + 1]) / 2;
    const density = Math.sqrt(edges[cell] ** 2 + 2 * (edges[cell + 1] - edges[cell]) * (wanted - passed));
    const across = (2 * (wanted - passed)) / (edges[cell] + density);
    return {
      direction: directionOf(from + (cell + across) * step),
      share: (Math.abs(step) * total) / count / density,
    };
  });
}
