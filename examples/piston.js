// A piston's pressure on its axis, by its angular spectrum and by the closed form.
import { Grid, isotropic } from 'raybeam';
import { transducerField } from 'raybeam/waves';

const [velocity, density, frequency, radius, amplitude] = [1500, 1000, 1e6, 0.006, 0.1];
const grid = new Grid({ shape: [41, 41, 101], spacing: 4e-4, origin: [-0.008, -0.008, 0] });
const depths = [0.008, 0.016, 0.032];
const { spectra } = await transducerField(isotropic({ grid, velocity, density }), {
  elements: [{ radius }],
  frequency,
  amplitude,
  receivers: depths.map((z) => [0, 0, z]),
});

depths.forEach((z, index) => {
  const lag = (Math.PI * frequency * (Math.hypot(z, radius) - z)) / velocity;
  const exact = (2 * density * velocity * amplitude * Math.abs(Math.sin(lag))) / 1000;
  const found = Math.hypot(spectra[index].re[0], spectra[index].im[0]) / 1000;
  console.log(`${1000 * z} mm: ${found.toFixed(0)} kPa, exact ${exact.toFixed(0)}`);
});
