// Algorithm 1 of Desquilbet et al. (2021) at first order in 2-D, with every facet minimised by golden section.

const RING = [
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
  [0, -1],
  [1, -1],
];
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function leastOn(costAt) {
  let [low, high] = [0, 1];
  while (high - low > 1e-4) {
    const [a, b] = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)];
    [low, high] = costAt(a) < costAt(b) ? [low, b] : [a, high];
  }
  return Math.min(costAt(0), costAt(1), costAt(low));
}

/** `normAt(node)` gives the time along a vector there. The finite `seeds` stay as they are. */
export function plainMarch({ shape: [nx, nz], spacing: [dx, dz] }, normAt, seeds) {
  const times = Float64Array.from(seeds);
  const accepted = new Set();
  const nodeAt = (node, [i, k]) => {
    const [x, z] = [Math.floor(node / nz) + i, (node % nz) + k];
    return x >= 0 && x < nx && z >= 0 && z < nz ? x * nz + z : -1;
  };
  while (accepted.size < times.length) {
    const next = [...times.keys()]
      .filter((node) => !accepted.has(node))
      .reduce((a, b) => (times[a] <= times[b] ? a : b));
    accepted.add(next);
    RING.forEach(([i, k], corner) => {
      const node = nodeAt(next, [i, k]);
      if (node < 0 || accepted.has(node) || Number.isFinite(seeds[node])) return;
      for (const [u, v] of [RING[(corner + 1) % 8], RING[(corner + 7) % 8], [i, k]]) {
        const other = nodeAt(node, [-u, -v]);
        if (!accepted.has(other)) continue;
        const costAt = (t) =>
          (1 - t) * times[next] +
          t * times[other] +
          normAt(node)((i + t * (u - i)) * dx, (k + t * (v - k)) * dz);
        times[node] = Math.min(times[node], leastOn(costAt));
      }
    });
  }
  return times;
}
