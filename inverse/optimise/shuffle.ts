/** Some whole numbers, in an order that looks random and depends only on them and the salt. */
export function shuffled(numbers: readonly number[], salt: number): number[] {
  const hash = (number: number): number => {
    const mixed = Math.imul(number + salt, 0x9e3779b1);
    return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0;
  };
  return numbers.toSorted((a, b) => hash(a) - hash(b));
}
