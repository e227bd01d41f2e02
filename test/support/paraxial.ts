// The papers' cases on a grid, and what the Eulerian methods find in them.
import { expect } from 'chai';
import { allArrivals } from 'raybeam';
import { APERTURES, caseOn } from '../../dist/compare/cases/arrivals/folded-fronts.js';
import { DEGREE } from './rays.js';

export { caseOn };

/** Asserts exact counts, and returns the lists with their largest error, and that of the latest of several. */
export function solved(name, cells, options) {
  const { medium, ends, truth } = caseOn(name, cells);
  const { arrivals, notes } = allArrivals(medium, {
    ...ends,
    aperture: APERTURES[name] * DEGREE,
    ...options,
  });
  expect(arrivals.map(({ length }) => length)).to.deep.equal(truth.map(({ length }) => length));
  const errors = arrivals.map((list, at) =>
    list.map(({ time }, rank) => Math.abs(time - truth[at][rank][0])),
  );
  const latest = Math.max(...errors.filter(({ length }) => length > 1).map((list) => list.at(-1)));
  return { arrivals, notes, error: Math.max(...errors.flat()), latest };
}

const byTakeoff = (list) => list.toSorted((a, b) => a.takeoff - b.takeoff);

/** Asserts equal counts of arrivals and of caustics, and returns the largest difference in each other member. */
export function differences(lists, rayLists) {
  const most = { time: 0, amplitude: 0, takeoff: 0, incidence: 0, tStar: 0 };
  lists.forEach((list, at) => {
    const [own, rays] = [list, rayLists[at]].map(byTakeoff);
    const counts = (arrivals) =>
      arrivals.map(({ caustics, phase }) => [
        caustics,
        Math.round(Math.cos(phase)) + 0,
        Math.round(Math.sin(phase)) + 0,
      ]);
    expect(counts(own), `receiver ${at}`).to.deep.equal(counts(rays));
    own.forEach((arrival, rank) => {
      for (const name of Object.keys(most)) {
        const unit = ['amplitude', 'tStar'].includes(name) ? rays[rank][name] || 1 : 1;
        most[name] = Math.max(most[name], Math.abs(arrival[name] - rays[rank][name]) / unit);
      }
    });
  });
  return most;
}

export function raysOf(name) {
  const { medium, ends } = caseOn(name, 40);
  const aperture = APERTURES[name] * DEGREE;
  return allArrivals(medium, { ...ends, angleRange: [-aperture, aperture] }).arrivals;
}
