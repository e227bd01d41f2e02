// For the tests of compareMethods.
import { compareMethods } from 'raybeam/compare';

export const compared = (medium, source, frequency, more = {}) =>
  compareMethods(medium, { source, frequency, threads: 1, ...more });
export const nodesWhere = (grid, holds) =>
  Array.from({ length: grid.size }, (_, node) => node).filter((node) => holds(...grid.position(node)));
