// From the polar grid back to the model's. What is interpolated is T/r, so a uniform medium stays exact.
import { faceAt, faceCount, pitch } from './line';
import { countX, countZ, stepX, stepZ } from './model';

/** Of the ring between two circles. `innerMean` is T/r on the inner one if that is the source itself. */
function timeInRing(x: f64, z: f64, inner: f64, outer: f64, innerMean: f64): f64 {
  const first = faceAt(0);
  const radius = sqrt(x * x + z * z);
  const angle = Math.atan2(
    x * first.directionZ - z * first.directionX,
    x * first.directionX + z * first.directionZ,
  );
  const place = max(0, angle < -1e-9 ? angle + 2 * Math.PI : angle) / pitch;
  const index = min(i32(place), faceCount - 1);
  const low = faceAt(index);
  const high = faceAt((index + 1) % faceCount);
  const share = place - index;
  const outerMean = (low.time + share * (high.time - low.time)) / outer;
  const mean = inner > 0 ? (low.lastTime + share * (high.lastTime - low.lastTime)) / inner : innerMean;
  return radius * (mean + ((radius - inner) / (outer - inner)) * (outerMean - mean));
}

/** Writes the time of each node between the last two circles, as float64. */
export function fillRing(times: usize, inner: f64, outer: f64, innerMean: f64): void {
  const sourceX = faceAt(0).baseX;
  const sourceZ = faceAt(0).baseZ;
  for (let i = 0; i < countX; i++) {
    const x = f64(i) * stepX - sourceX;
    if (abs(x) > outer) continue;
    // The margins keep rounding from dropping a node between two rings.
    const nearest = sqrt(max(0, inner * inner - x * x)) - 1e-6;
    const farthest = sqrt(outer * outer - x * x) + 1e-6;
    for (let side: f64 = -1; side <= 1; side += 2) {
      const from = (sourceZ + min(side * nearest, side * farthest)) / stepZ;
      const to = (sourceZ + max(side * nearest, side * farthest)) / stepZ;
      for (let k = max(0, i32(ceil(from))); k <= min(countZ - 1, i32(floor(to))); k++)
        store<f64>(
          times + ((i * countZ + k) << 3),
          timeInRing(x, f64(k) * stepZ - sourceZ, inner, outer, innerMean),
        );
    }
  }
}
