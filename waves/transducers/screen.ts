// The padded plane across the beam, on which a field is a sum of plane waves: its angular spectrum.
import { badArgument, type Grid, show } from '../../src/index.js';
import { type ComplexArray, fft, inverseFft } from '../../src/numerics/fft/index.js';
import {
  type Complex,
  complex,
  minus,
  over,
  polar,
  scaled,
  times,
  upperRoot,
} from '../../src/numerics/index.js';
import { Domain, outerOf } from '../domain.js';
import { checkResolved } from '../resolution.js';
import { bandOfEnergies } from '../signals.js';
import type { Beam } from './beam.js';
import { blankHarmonics, type Harmonics, turnBy } from './harmonics.js';

type Plane = ComplexArray<Float32Array>;

/** A margin takes this many nepers from a wave that crosses it at 45°. */
const MARGIN_NEPERS = 12;
/** From this many cells in front of the face, the point spread function can be sampled. */
const SHARPEST = 2;

export class Screen {
  readonly domain: Domain;
  readonly notes: string[];
  private readonly beam: Beam;
  private readonly lines: Float64Array[];

  /** `marginOf` gives the padding on each side of an axis, as a length. */
  constructor(beam: Beam, across: Grid, marginOf: (axis: number) => number) {
    const outside = beam.elements.findIndex(
      ({ bounds }) => !bounds.every((corner) => across.contains(corner)),
    );
    if (outside >= 0)
      throw badArgument(
        `Element ${outside} reaches beyond the grid, which spans ${show(across.origin)} to ${show(across.end)} across. The methods "rayleigh" and "impulse-response" take that.`,
      );
    const { top } = bandOfEnergies(
      [0, ...beam.drive.map(({ re, im }) => re * re + im * im)],
      beam.omegas[0] / (2 * Math.PI),
    );
    this.notes = checkResolved('The drive reaches the frequency', top, across, beam.speed);
    this.beam = beam;
    this.domain = new Domain(across, 'absorbing', (axis) =>
      Math.max(8, Math.ceil(marginOf(axis) / across.spacing[axis])),
    );
    this.lines = this.domain.wavenumbers(false);
  }

  /** The drive on the elements, for each harmonic. */
  face(): Harmonics {
    const {
      domain,
      beam: { elements, drive, omegas, shortest, lensDelay },
    } = this;
    const planes = blankHarmonics(omegas.length, domain.size);
    for (const element of elements)
      element.forEachPoint(
        Math.min(shortest / 3, ...domain.grid.spacing.map((cell) => 0.6 * cell)),
        (x, y, area) => {
          const values = drive.map((value, nth) =>
            times(value, polar(1, omegas[nth] * (element.delay + lensDelay(x, y)))),
          );
          domain.place(
            [x, y],
            (element.weight * area) / domain.cellVolume,
            { isOnSurface: true },
            (node, weight) => {
              for (let nth = 0; nth < values.length; nth++) {
                planes[nth].re[node] += weight * values[nth].re;
                planes[nth].im[node] += weight * values[nth].im;
              }
            },
          );
        },
      );
    return planes;
  }

  /**
   * What takes the drive's angular spectrum to the pressure's at a depth, in retarded time: exp(i kz z), and in a rigid baffle ωρ/kz
   * times that. Its samples would be singular at kz = 0, and wrap round. Those of the point spread function (equation 152) do neither,
   * but are too sharp near the face. There the difference from a deeper plane comes from the spectrum, where it is smooth.
   */
  transfer(nth: number, depth: number): Plane {
    const {
      domain,
      beam: { omegas, wavenumbers, density, speed, isRigid },
    } = this;
    const [k, mass] = [wavenumbers[nth], omegas[nth] * density];
    const sampled = Math.max(depth, SHARPEST * Math.max(...domain.grid.spacing));
    const offsets = domain.lines(
      ({ length, spacing }, index) => (Math.min(index, length - index) * spacing) ** 2,
    );
    const [spread] = blankHarmonics(1, domain.size);
    outerOf(offsets, (a, b) => a + b).forEach((square, at) => {
      const distance = Math.sqrt(square + sampled ** 2);
      const wave = polar(
        (domain.cellVolume * Math.exp(-k.im * distance)) / (2 * Math.PI * distance),
        k.re * distance,
      );
      const value = times(
        wave,
        isRigid ? complex(0, -mass) : scaled(complex(1 / distance + k.im, -k.re), sampled / distance),
      );
      spread.re[at] = value.re;
      spread.im[at] = value.im;
    });
    const spectrum = this.spectrumOf(spread);
    if (depth < sampled) {
      const nearer = this.table(k, (kz) => {
        const [own, deeper] = [depth, sampled].map((z) => polar(Math.exp(-kz.im * z), kz.re * z));
        if (!isRigid) return minus(own, deeper);
        return scaled(
          Math.hypot(kz.re, kz.im) * sampled < 1e-6
            ? complex(0, depth - sampled)
            : over(minus(own, deeper), kz),
          mass,
        );
      });
      for (const part of ['re', 'im'] as const)
        spectrum[part].set(nearer[part].map((value, at) => value + spectrum[part][at]));
    }
    turnBy(spectrum, 1, (-omegas[nth] * depth) / speed);
    return spectrum;
  }

  /** exp(i kz Δz), in retarded time, for a step so short that the margins catch what would wrap round. */
  propagator(nth: number, distance: number): Plane {
    const { omegas, wavenumbers, speed } = this.beam;
    return this.table(wavenumbers[nth], (kz) =>
      polar(Math.exp(-kz.im * distance), (kz.re - omegas[nth] / speed) * distance),
    );
  }

  /** What the margins leave of the field over a distance. */
  absorber(distance: number): Float64Array {
    const lines = this.domain.lines((axis, index) =>
      Math.exp(
        (-3 * MARGIN_NEPERS * distance * (axis.depthOf(index) / axis.layer) ** 2) /
          (axis.layer * axis.spacing),
      ),
    );
    return outerOf(lines, (a, b) => a * b);
  }

  spectrumOf(plane: Plane): Plane {
    return fft(plane, { shape: this.domain.shape });
  }

  planeOf(spectrum: Plane): Plane {
    return inverseFft(spectrum, { shape: this.domain.shape });
  }

  crop({ re, im }: Plane): Plane {
    return { re: this.domain.crop(re), im: this.domain.crop(im) };
  }

  private table(wavenumber: Complex, rule: (kz: Complex) => Complex): Plane {
    const [[table], square] = [blankHarmonics(1, this.domain.size), times(wavenumber, wavenumber)];
    let at = 0;
    for (const kx of this.lines[0])
      for (const ky of this.lines[1]) {
        const value = rule(upperRoot(minus(square, complex(kx * kx + ky * ky))));
        table.re[at] = value.re;
        table.im[at++] = value.im;
      }
    return table;
  }
}
