// The Eulerian methods against two-point rays in smooth Marmousi.
import { expect } from 'chai';
import { allArrivals } from 'raybeam';
import { readRayModel, receiverArrivals } from 'raybeam/node';
import { dataFile } from '../support/outside.js';
import { DEGREE } from '../support/rays.js';

const SOURCES = [2000, 4600, 6000, 7500].map((x) => [x, 0]);
const RECEIVERS = Array.from({ length: 128 }, (_, nth) => [24 + 72 * nth, 2904]);

const steepestOf = ({ path }) =>
  Math.max(...path.slice(1).map(([x, z], at) => Math.abs(Math.atan2(x - path[at][0], z - path[at][1]))));
const turn = (a, b) => Math.abs(a.takeoff - b.takeoff) + Math.abs(a.incidence - b.incidence);
const areOne = (a, b) => Math.abs(a.time - b.time) < 2e-3 && turn(a, b) < 0.15;

/** Pairs each arrival with at most one ray, the most alike first. */
function paired(arrivals, rays) {
  const candidates = arrivals.flatMap((arrival) =>
    rays.filter((ray) => areOne(arrival, ray)).map((ray) => [arrival, ray]),
  );
  const pairs = [];
  for (const pair of candidates.sort((a, b) => turn(...a) - turn(...b)))
    if (!pairs.some(([arrival, ray]) => arrival === pair[0] || ray === pair[1])) pairs.push(pair);
  return pairs;
}

describe('all arrivals at the bottom of smooth Marmousi', function () {
  this.timeout(400_000);
  let [medium, reference] = [];
  before(async () => {
    ({ medium } = await readRayModel(dataFile('marmousi/marmsmooth.dat'), {
      shape: [384, 122],
      spacing: 24,
    }));
    const search = { receivers: RECEIVERS, angleRange: [-1.35, 1.35], count: 4000, paths: true, faintest: 0 };
    reference = SOURCES.map((source) => allArrivals(medium, { source, ...search }).arrivals);
  });

  /** A branch can be too narrow for the first search to see. A second, finer one looks only there. */
  function hasRay(arrival, source, receiver, known) {
    const angleRange = [arrival.takeoff - 5e-4, arrival.takeoff + 5e-4];
    const [rays] = allArrivals(medium, {
      source,
      receivers: [receiver],
      angleRange,
      count: 400,
      tolerance: 1e-11,
      faintest: 0,
    }).arrivals;
    return rays.some(
      (ray) =>
        areOne(arrival, ray) &&
        !known.some((other) => turn(ray, other) < 1e-3 && ray.caustics === other.caustics),
    );
  }

  for (const method of ['slowness-matching', 'liouville'])
    it(`by ${method} are the rays within the aperture`, async () => {
      const [counts, errors] = [[], []];
      for await (const { arrivals } of receiverArrivals(medium, {
        method,
        sources: SOURCES,
        receivers: RECEIVERS,
        faintest: 0,
      })) {
        const count = { rays: 0, found: 0, arrivals: 0, unmatched: 0 };
        const nth = counts.push(count) - 1;
        arrivals.forEach((list, at) => {
          const rays = reference[nth][at];
          const pairs = paired(list, rays);
          const inside = rays.filter((ray) => steepestOf(ray) <= 70 * DEGREE);
          count.rays += inside.length;
          count.found += pairs.filter(([, ray]) => inside.includes(ray)).length;
          count.arrivals += list.length;
          count.unmatched += list.filter(
            (arrival) =>
              !pairs.some(([own]) => own === arrival) && !hasRay(arrival, SOURCES[nth], RECEIVERS[at], rays),
          ).length;
          errors.push(
            ...pairs.map(([own, ray]) => [
              Math.abs(own.time - ray.time),
              Math.abs(own.amplitude / ray.amplitude - 1),
            ]),
          );
        });
      }
      const [time, amplitude] = [0, 1].map(
        (kind) => errors.map((pair) => pair[kind]).sort((a, b) => a - b)[Math.floor(0.95 * errors.length)],
      );
      console.log(
        `\n      ${method}: ${JSON.stringify(counts)}; 95% within ${time.toPrecision(2)} s and ${amplitude.toPrecision(2)} in amplitude`,
      );
      for (const { rays, found, arrivals, unmatched } of counts) {
        expect(found / rays).to.be.at.least(0.95);
        expect(unmatched / arrivals).to.be.at.most(0.01);
      }
      expect(amplitude).to.be.below(0.05);
    });
});
