// A meshed surface, whose integrals are sums over its vertices (Javaherian and Setarehdan, equations 44 and 47).
import { badArgument, checkOptions, cross, isList, type Point, show } from '../../src/index.js';

export interface SurfaceOptions {
  vertices: readonly Point[];
  /**
   * The vertices' indices. In 3-D a triangle runs anticlockwise as seen from its front.
   * In 2-D a segment that runs along +x faces +z.
   */
  elements: readonly (readonly number[])[];
}

/** An element's normal, as long as its area. */
function areaVectorOf([a, b, c]: readonly Point[]): number[] {
  const u = b.map((value, axis) => value - a[axis]);
  if (!c) return [-u[1], u[0]];
  const v = c.map((value, axis) => value - a[axis]);
  return cross(u, v).map((part) => part / 2);
}

function checkRows(
  name: string,
  rows: unknown,
  length: number,
  wording: string,
  allows: (value: number) => boolean,
): number[][] {
  if (!Array.isArray(rows) || rows.length === 0)
    throw badArgument(`A surface's ${name} must be a list, but are ${show(rows)}.`);
  return rows.map((row, nth) => {
    if (isList(row) && row.length === length && Array.from(row as number[]).every(allows))
      return Array.from(row as number[]);
    throw badArgument(
      `Item ${nth} of a surface's ${name} must be ${length} ${wording}, but is ${show(row)}.`,
    );
  });
}

export class Surface {
  readonly vertices: readonly Point[];
  readonly elements: readonly (readonly number[])[];
  /** Each vertex's share of the area, or in 2-D of the length. */
  readonly areas: readonly number[];
  /** At each vertex, of length 1 and towards the front. */
  readonly normals: readonly Point[];
  readonly area: number;
  /** @internal Each vertex's share of the elements' normals times their areas. */
  readonly areaVectors: readonly Point[];
  /** @internal */
  readonly longestEdge: number;

  constructor(options: SurfaceOptions) {
    checkOptions('Surface', options, ['vertices', 'elements']);
    const dimensions = options.vertices?.[0]?.length === 2 ? 2 : 3;
    const vertices = checkRows('vertices', options.vertices, dimensions, 'finite numbers', Number.isFinite);
    const isIndex = (index: number): boolean =>
      Number.isInteger(index) && index >= 0 && index < vertices.length;
    const elements = checkRows(
      'elements',
      options.elements,
      dimensions,
      `indices under ${vertices.length}`,
      isIndex,
    );
    const areas = vertices.map(() => 0);
    const areaVectors = vertices.map((vertex) => vertex.map(() => 0));
    let longestEdge = 0;
    for (const element of elements) {
      const corners = element.map((vertex) => vertices[vertex]);
      const vector = areaVectorOf(corners);
      element.forEach((vertex, nth) => {
        areas[vertex] += Math.hypot(...vector) / dimensions;
        for (const [axis, part] of vector.entries()) areaVectors[vertex][axis] += part / dimensions;
        longestEdge = Math.max(
          longestEdge,
          Math.hypot(...corners[nth].map((value, axis) => value - corners[(nth + 1) % dimensions][axis])),
        );
      });
    }
    this.vertices = vertices;
    this.elements = elements;
    this.areas = areas;
    this.areaVectors = areaVectors;
    this.normals = areaVectors.map((vector) => vector.map((part) => part / (Math.hypot(...vector) || 1)));
    this.area = areas.reduce((total, area) => total + area, 0);
    this.longestEdge = longestEdge;
    if (!(this.area > 0)) throw badArgument('The surface has no area.');
  }
}
