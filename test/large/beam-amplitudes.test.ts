import { expect } from 'chai';
import { Grid } from 'raybeam';
import { fft, inverseFft } from 'raybeam/waves';
import { beamOf, diagonal, flown, partsOf, sumAt, unitBox } from '../support/beams.js';
import { add, asParts, sampled } from '../support/wave-truths.js';
import { relativeError } from '../support/waves.js';

describe('B3: a beam has the right amplitude law', () => {
  const [count, steps, time] = [1024, 4000, 0.4];
  const speed = (x) => 1 + 0.25 * Math.sin(2 * Math.PI * x);
  const speeds = sampled(count, 1 / count, speed);
  const slope = (field) => {
    const { re, im } = fft(field);
    const k = (bin) => 2 * Math.PI * (2 * bin < count ? bin : bin - count);
    return inverseFft({
      re: im.map((value, bin) => -k(bin) * value),
      im: re.map((value, bin) => k(bin) * value),
    });
  };
  const timesSpeed = (field, power, factor = 1) =>
    asField((part, at) => factor * speeds[at] ** power * field[part][at]);
  function asField(rule) {
    const [re, im] = [new Float64Array(count), new Float64Array(count)];
    for (let at = 0; at < count; at++) [re[at], im[at]] = [rule('re', at), rule('im', at)];
    return { re, im };
  }
  const along = (a, factor, b) => asField((part, at) => a[part][at] + factor * b[part][at]);
  /** Fourier derivatives, and leapfrog steps with their error of second order taken out. */
  function truthOf(first, isShear) {
    const force = (u) => (isShear ? slope(timesSpeed(slope(u), 2)) : timesSpeed(slope(slope(u)), 2));
    const dt = time / steps;
    const rate = timesSpeed(slope(first), 1, -1);
    const push = (u) => {
      const once = force(u);
      return along(once, (dt * dt) / 12, force(once));
    };
    let [before, now] = [
      first,
      along(along(first, dt, along(rate, (dt * dt) / 6, force(rate))), (dt * dt) / 2, push(first)),
    ];
    for (let step = 1; step < steps; step++)
      [before, now] = [now, along(along(now, 1, along(now, -1, before)), dt * dt, push(now))];
    return now;
  }
  function around(beam, component) {
    const values = asParts(
      Array.from({ length: count }, (_, node) =>
        [-1, 0, 1].map((turn) => sumAt([beam], [0, 0, node / count + turn], component)).reduce(add),
      ),
    );
    return asField((part, at) => values[part][at]);
  }

  for (const [cycles, ofSound, ofShear] of [
    [16, 0.063, 0.051],
    [64, 0.03, 0.025],
    [256, 0.016, 0.013],
  ])
    it(`at ${cycles} cycles, for a pressure and for a plane S wave`, () => {
      const [k, sharpness] = [2 * Math.PI * cycles, 2 * Math.PI ** 2 * cycles];
      const sound = beamOf({ position: [0.25], wavenumber: [k], sharpness: [[sharpness]] });
      const shear = beamOf({
        position: [0, 0, 0.25],
        wavenumber: [0, 0, k],
        sharpness: diagonal(1e-9, 1e-9, sharpness),
        amplitude: [1, 0, 0],
        mode: 1,
      });
      const [heard] = flown(unitBox(512, 1), 'periodic', [speed], sound, time);
      const [felt] = flown(
        new Grid({ shape: [2, 2, 512], spacing: 1 / 512 }),
        'periodic',
        [3, (_x, _y, z) => speed(z)],
        shear,
        time,
      );
      felt.fill(0, 0, 2);
      expect(partsOf(heard).position[2]).to.be.closeTo(0.661236, 1e-6);
      expect(relativeError(around(heard, 0), truthOf(around(sound, 0), false))).to.be.closeTo(
        ofSound,
        ofSound / 10,
      );
      expect(relativeError(around(felt, 0), truthOf(around(shear, 0), true))).to.be.closeTo(
        ofShear,
        ofShear / 10,
      );
    });
});
