// Gauss-Legendre quadrature, in panels.

const ORDER = 8;

/** On [0, 1], by Newton's method on Legendre's recurrence. */
function gaussRule(): [number, number][] {
  return Array.from({ length: ORDER }, (_, nth) => {
    let [x, slope] = [Math.cos((Math.PI * (nth + 0.75)) / (ORDER + 0.5)), 0];
    for (let iteration = 0; iteration < 8; iteration++) {
      let [value, before] = [1, 0];
      for (let degree = 1; degree <= ORDER; degree++)
        [value, before] = [((2 * degree - 1) * x * value - (degree - 1) * before) / degree, value];
      slope = (ORDER * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return [(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)];
  });
}

const RULE = gaussRule();

/** Visits at least `count` points between two ends, with their weights. */
export function forEachGaussPoint(
  from: number,
  to: number,
  count: number,
  visit: (x: number, weight: number) => void,
): void {
  const panels = Math.max(1, Math.ceil(count / ORDER));
  const width = (to - from) / panels;
  for (let panel = 0; panel < panels; panel++)
    for (const [share, weight] of RULE) visit(from + (panel + share) * width, weight * width);
}
