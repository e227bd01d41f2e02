// Markdown tables, as the docs have them.
export const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;
export const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);

export function printHead(...names: string[]): void {
  console.log(`\n| ${names.join(' | ')} |\n|${'---|'.repeat(names.length)}`);
}
