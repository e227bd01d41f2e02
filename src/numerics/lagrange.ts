/** At x, the polynomial that is 1 at one of some different nodes and 0 at the others. */
export function lagrangeWeight(nodes: readonly number[], own: number, x: number): number {
  let weight = 1;
  for (const other of nodes) if (other !== own) weight *= (x - other) / (own - other);
  return weight;
}
