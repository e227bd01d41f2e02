// Results as lines for people, and as objects for programs.
import { COLUMNS, cellsOf, type Entry, PAPERS, type Result } from '../../compare/index.js';
import { printable } from '../report.js';

/** The first columns are set to the left, and the last is left as it is. */
function aligned(rows: readonly (readonly string[])[], leftColumns: number): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const padded = (cell: string, column: number): string =>
    column === widths.length - 1
      ? cell
      : column < leftColumns
        ? cell.padEnd(widths[column])
        : cell.padStart(widths[column]);
  return rows.map((row) => printable(row.map(padded).join('  ').trimEnd())).join('\n');
}

export function listText(entries: readonly Entry[]): string {
  const rows = entries.map(({ case: own, solver }) => [
    ...[own.family, own.name, solver.name, solver.paper ?? ''],
    solver.levels.map(({ size }) => size).join(', '),
  ]);
  return aligned([['Family', 'Case', 'Method', 'Paper', 'Sizes'], ...rows], 4);
}

export function resultText(results: readonly Result[]): string {
  const rows = results.flatMap((result, nth) => {
    const { case: own, solver, faults } = result;
    const remark =
      faults.length > 0
        ? `FAILED. ${faults.join(' ')}`
        : solver.reported
          ? `${solver.paper}: ${solver.reported}`
          : '';
    const heading =
      own === results[nth - 1]?.case ? [] : [[own.name, ...COLUMNS.map(() => ''), `(${own.measure})`]];
    return [...heading, [`  ${solver.name}`, ...cellsOf(result), remark]];
  });
  return aligned([['Case and method', ...COLUMNS, "The paper's figure"], ...rows], 1);
}

export function entrySummary({ case: { name, family, title, measure }, solver }: Entry): object {
  const { paper, reported, leastOrder, levels } = solver;
  return {
    case: name,
    family,
    title,
    measure,
    method: solver.name,
    paper,
    citation: paper && PAPERS[paper],
    reported,
    leastOrder,
    levels,
  };
}

export function resultSummary(result: Result): object {
  const { measurements, order, megabytes, faults } = result;
  const { error, seconds } = measurements.at(-1) ?? {};
  return {
    ...entrySummary(result),
    levels: measurements,
    error,
    order,
    seconds,
    megabytes,
    passed: faults.length === 0,
    faults,
  };
}
