// The direct, the surface and the bottom arrival in a shallow sea, beside their image sources.
import { allArrivals, Grid, ocean } from 'raybeam';

const sea = ocean({ grid: new Grid({ shape: [41, 21], spacing: 10 }), velocity: 1500 });
const [rays] = allArrivals(sea, { source: [0, 50], receivers: [[400, 50]], bounces: 1 }).arrivals;

const imageDepths = [50, -50, 350];
rays.forEach(({ code, time }, index) => {
  const exact = Math.hypot(400, imageDepths[index] - 50) / 1500;
  console.log(`${code}: ${time.toFixed(6)} s, exact ${exact.toFixed(6)}`);
});
