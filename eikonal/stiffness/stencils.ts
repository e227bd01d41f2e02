// The stencils of Desquilbet et al. (2021), figure 1, and the tables by which the kernel walks them.
import { cross, dot, type Grid, inSpace, norm, type Vector } from '../../src/index.js';

export type StencilName = 'square' | 'cut-cube' | 'cube' | 'spiky-cube';

/** One facet of each kind. The others follow by changing signs and permuting the axes. */
const FACETS: Record<StencilName, readonly string[]> = {
  square: ['10 11'],
  'cut-cube': ['100 110 101', '110 101 011'],
  cube: ['100 110 111'],
  'spiky-cube': ['100 110 211', '111 110 211'],
};

export interface Stencil {
  readonly name: StencilName;
  /** Steps along (x, y, z), from a node to the one that it updates. */
  readonly vertices: readonly Vector[];
  /** The same as vectors, in units of the shortest spacing. */
  readonly vectors: readonly Vector[];
  /** The vertices of each face: a triangle, or in 2-D a segment. */
  readonly faces: readonly (readonly number[])[];
  /** Θ(V): the greatest angle between two vertices of one face, on this grid's spacing. */
  readonly width: number;
}

/** From the cheapest to the narrowest. */
export function stencilNames({ dimensions }: Grid): StencilName[] {
  return dimensions === 2 ? ['square'] : ['cut-cube', 'cube', 'spiky-cube'];
}

function permutations(items: readonly number[]): number[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((item) =>
    permutations(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
  );
}

export function stencilOf(name: StencilName, { spacing, dimensions }: Grid): Stencil {
  const keys: string[] = [];
  const indexOf = (vertex: Vector): number => {
    const key = inSpace(vertex).join();
    return keys.includes(key) ? keys.indexOf(key) : keys.push(key) - 1;
  };
  const faces = new Map<string, number[]>();
  for (const order of permutations([...spacing.keys()])) {
    for (let signs = 0; signs < 1 << dimensions; signs++) {
      for (const facet of FACETS[name]) {
        const face = facet
          .split(' ')
          .map((digits) =>
            indexOf(order.map((from, axis) => ((signs >> axis) & 1 ? -1 : 1) * Number(digits[from]))),
          );
        faces.set(face.toSorted().join(), face);
      }
    }
  }
  const vertices = keys.map((key) => key.split(',').map(Number));
  const steps = inSpace(spacing).map((step) => step / Math.min(...spacing));
  const vectors = vertices.map((vertex) => vertex.map((count, axis) => count * steps[axis]));
  const cosines = [...faces.values()].flatMap((face) =>
    face.flatMap((a) => face.map((b) => dot(vectors[a], vectors[b]) / (norm(vectors[a]) * norm(vectors[b])))),
  );
  return { name, vertices, vectors, faces: [...faces.values()], width: Math.acos(Math.min(...cosines)) };
}

/** Each of a face's vectors has a product of 1 with its own dual vector, and of 0 with the others'. */
export function dualVectors({ vectors }: Stencil, face: readonly number[]): Vector[] {
  const corners = [0, 1, 2].map((corner) => vectors[face[corner]] ?? [0, 1, 0]);
  return face.map((_, corner) => {
    const normal = cross(corners[(corner + 1) % 3], corners[(corner + 2) % 3]);
    return normal.map((part) => part / dot(normal, corners[corner]));
  });
}

/** The face on the other side of the edge that is opposite one of a face's vertices. */
export function faceAcross({ faces }: Stencil, face: readonly number[], vertex: number): number {
  return faces.findIndex(
    (other) => other !== face && face.every((own) => own === vertex || other.includes(own)),
  );
}
