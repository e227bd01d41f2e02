// The field at a point as an integral over the elements (Verweij and others 2014, equations 69 to 78). Rayleigh's runs over
// their area. The spatial impulse response gathers that area into rings round the point's foot, which leaves one dimension.
import {
  badArgument,
  checkOptions,
  type IsotropicMedium,
  isList,
  type Point,
  show,
} from '../../src/index.js';
import { type Complex, complex, forEachGaussPoint, plus, polar, times } from '../../src/numerics/index.js';
import { showLimit } from '../resolution.js';
import { type Beam, speedIn } from './beam.js';
import type { Collector } from './collector.js';
import { elementsOf, type TransducerElement } from './elements.js';
import { blankHarmonics } from './harmonics.js';

/** Visits areas, each with its distance from a point and its delay. */
type Quadrature = (point: Point, visit: (distance: number, delay: number, area: number) => void) => void;

/** Gauss points in the shortest wavelength, and at most where a point is near the face. */
const [USUAL_POINTS, MOST_POINTS] = [4, 40];

export function overArea({ elements, shortest, lensDelay }: Beam, nearest: number): Quadrature {
  if (nearest < (2 * shortest) / MOST_POINTS)
    throw badArgument(
      `Rayleigh's integral is too sharp within ${showLimit((2.02 * shortest) / MOST_POINTS)} of the transducer. Start the grid beyond that, or use the method "impulse-response".`,
    );
  const points: number[][] = [];
  for (const element of elements)
    element.forEachPoint(Math.min(shortest / USUAL_POINTS, nearest / 2), (x, y, area) =>
      points.push([x, y, element.delay + lensDelay(x, y), element.weight * area]),
    );
  return ([px, py, pz], visit) => {
    for (const point of points)
      visit(Math.sqrt((point[0] - px) ** 2 + (point[1] - py) ** 2 + pz * pz), point[2], point[3]);
  };
}

export function overRings({ elements, shortest, isRigid }: Beam, nearest: number): Quadrature {
  if (!isRigid && nearest === 0)
    throw badArgument(
      'In a soft baffle the pressure at z = 0 is the drive itself. Start the grid beyond it.',
    );
  return ([x, y, z], visit) => {
    for (const element of elements) {
      const kinks = element.kinksAt(x, y);
      const farthest = Math.max(...kinks);
      // Near the face, the distance itself bends sharply at radii like z.
      for (let radius = z; radius > 0 && radius < farthest; radius *= 4) kinks.push(radius);
      [0, ...kinks]
        .sort((a, b) => a - b)
        .forEach((from, nth, radii) => {
          const width = (radii[nth + 1] ?? from) - from;
          if (width === 0 || Math.abs(element.arcAt(x, y, from + width / 2)) < 1e-12) return;
          // An arc grows as a square root from each kink, which is smooth in this angle.
          forEachGaussPoint(
            0,
            Math.PI,
            12 + (2 * USUAL_POINTS * (Math.hypot(from + width, z) - Math.hypot(from, z))) / shortest,
            (angle, weight) => {
              const radius = from + (width * (1 - Math.cos(angle))) / 2;
              visit(
                Math.hypot(radius, z),
                element.delay,
                (element.weight * element.arcAt(x, y, radius) * radius * width * Math.sin(angle) * weight) /
                  2,
              );
            },
          );
        });
    }
  };
}

/** A rigid baffle's kernel is −iωρ exp(ikR)/2πR, and a soft one's is z (1/R − ik) exp(ikR)/2πR². */
function harmonicsAt(
  { omegas, wavenumbers, drive, density, speed, isRigid }: Beam,
  quadrature: Quadrature,
  point: Point,
): Complex[] {
  const z = point[2];
  const sums = new Float64Array(4 * drive.length);
  quadrature(point, (distance, delay, area) => {
    for (let nth = 0; nth < drive.length; nth++) {
      const { re, im } = wavenumbers[nth];
      const angle = re * distance + omegas[nth] * delay;
      const size =
        ((im === 0 ? 1 : Math.exp(-im * distance)) * area) / (isRigid ? distance : distance * distance);
      const [cos, sin] = [size * Math.cos(angle), size * Math.sin(angle)];
      sums[4 * nth] += cos;
      sums[4 * nth + 1] += sin;
      sums[4 * nth + 2] += cos / distance;
      sums[4 * nth + 3] += sin / distance;
    }
  });
  return drive.map((value, nth) => {
    const [far, near, k] = [
      complex(sums[4 * nth], sums[4 * nth + 1]),
      complex(sums[4 * nth + 2], sums[4 * nth + 3]),
      wavenumbers[nth],
    ];
    const integral = isRigid
      ? times(far, complex(0, -omegas[nth] * density))
      : plus(near, times(far, complex(k.im, -k.re)));
    return times(
      times(value, integral),
      polar((isRigid ? 1 : z) / (2 * Math.PI), (-omegas[nth] * z) / speed),
    );
  });
}

export async function byIntegral(
  beam: Beam,
  quadrature: Quadrature,
  collector: Collector,
  pace: (done: number, total: number) => Promise<void>,
): Promise<void> {
  const { across, depths } = collector;
  for (const [done, depth] of depths.entries()) {
    await pace(done, depths.length);
    for (const [receiver, [x, y]] of collector.receiversAt(depth)) {
      const values = harmonicsAt(beam, quadrature, [x, y, depth]);
      collector.hear(receiver, (nth, part) => values[nth][part]);
    }
    if (!collector.isMapped(depth)) continue;
    const plane = blankHarmonics(beam.drive.length, across.size);
    for (let place = 0; place < across.size; place++)
      harmonicsAt(beam, quadrature, [...across.position(place), depth]).forEach(({ re, im }, nth) => {
        plane[nth].re[place] = re;
        plane[nth].im[place] = im;
      });
    collector.map(depth, plane);
  }
}

export interface ImpulseResponseOptions {
  elements: readonly TransducerElement[];
  point: Point;
  times: ArrayLike<number>;
}

/** h of equation 73, exactly. In a rigid baffle the pressure is ρ h ∗ dv/dt. */
export function spatialImpulseResponse(
  medium: IsotropicMedium,
  options: ImpulseResponseOptions,
): Float64Array {
  const speed = speedIn('spatialImpulseResponse', medium);
  checkOptions('spatialImpulseResponse', options, ['elements', 'point', 'times']);
  const elements = elementsOf(options.elements);
  medium.grid.locate(options.point);
  if (!isList(options.times) || !Array.from(options.times).every(Number.isFinite))
    throw badArgument(`times must list finite numbers, but is ${show(options.times)}.`);
  const [x, y, z] = options.point;
  return Float64Array.from(options.times, (time) =>
    elements.reduce((total, element) => {
      const reach = speed * (time - element.delay);
      return reach <= z
        ? total
        : total +
            (element.weight * speed * element.arcAt(x, y, Math.sqrt(reach ** 2 - z ** 2))) / (2 * Math.PI);
    }, 0),
  );
}
