// The three waves of a tilted shale, along its axis and across it, and the loss on the way.
import { anisotropic, firstArrivals, Grid } from 'raybeam';

const tilt = Math.PI / 6;
const grid = new Grid({ shape: [201, 201], spacing: 10, origin: -1000 });
const shale = anisotropic({
  grid,
  velocity: 3000,
  vs: 1600,
  epsilon: 0.2,
  delta: 0.1,
  gamma: 0.15,
  tilt,
  q: 50,
});

const along = [1000 * Math.sin(tilt), 1000 * Math.cos(tilt)];
const across = [along[1], -along[0]];
const speeds = { qP: [3000, 3000 * Math.sqrt(1.4)], qSV: [1600, 1600], qSH: [1600, 1600 * Math.sqrt(1.3)] };
for (const [mode, [axial, lateral]] of Object.entries(speeds)) {
  const table = firstArrivals(shale, { source: [0, 0], mode });
  console.log(`${mode} along the axis ${table.at(along).toFixed(4)} s, exact ${(1000 / axial).toFixed(4)}`);
  console.log(`${mode} across it ${table.at(across).toFixed(4)} s, exact ${(1000 / lateral).toFixed(4)}`);
  console.log(`${mode} t* along it ${table.tStarAt(along).toFixed(5)} s, exact ${(20 / axial).toFixed(5)}`);
}
