// Sorts points into a scene's layers. Where a flat vacuum or rigid wall bounds a layer, its points get images. Those
// hear the part of a beam that lies beyond the wall, even if its ray only passes close by and is never reflected.
import { isInLayer, type Scene } from '../../rays/index.js';

/** Points and images, with the number of the point that each stands for and its sign. */
export interface Listeners {
  readonly coordinates: Float64Array;
  readonly owners: Int32Array;
  readonly signs: Int8Array;
}

export interface Mirror {
  readonly level: number;
  readonly sign: number;
}

/** For a layer's top and bottom. */
export function mirrorsOf({ walls }: Scene, layer: number): (Mirror | undefined)[] {
  return [walls[layer], walls[layer + 1]].map((wall) =>
    wall?.level !== undefined && typeof wall.beyond === 'string'
      ? { level: wall.level, sign: wall.beyond === 'rigid' ? 1 : -1 }
      : undefined,
  );
}

/** A point on an interface counts as above it. Images are made out to `reach` beyond each mirror. */
export function listenersIn(
  scene: Scene,
  points: Float64Array,
  mirrors: readonly (readonly (Mirror | undefined)[])[],
  reach: number,
): Listeners[] {
  const d = scene.dimensions;
  const isOpen = scene.layers.length === 1 && scene.walls.every((wall) => !wall);
  const lists = scene.layers.map(() => ({
    depths: [] as number[],
    owners: [] as number[],
    signs: [] as number[],
  }));
  for (let nth = 0; nth < points.length / d; nth++) {
    const layer = isOpen
      ? 0
      : scene.layers.findIndex((_, own) => isInLayer(scene, own, points.subarray(d * nth, d * (nth + 1))));
    if (layer < 0) continue;
    const [{ depths, owners, signs }, own] = [lists[layer], mirrors[layer]];
    const add = (depth: number, sign: number): void => {
      depths.push(depth);
      owners.push(nth);
      signs.push(sign);
    };
    add(points[d * nth + d - 1], 1);
    for (const first of [0, 1])
      for (
        let [side, depth, sign] = [first, points[d * nth + d - 1], 1], mirror = own[side];
        mirror;
        side = 1 - side, mirror = own[side]
      ) {
        [depth, sign] = [2 * mirror.level - depth, sign * mirror.sign];
        if (Math.abs(depth - mirror.level) > reach) break;
        add(depth, sign);
      }
  }
  return lists.map(({ depths, owners, signs }) => {
    const coordinates = new Float64Array(d * owners.length);
    for (let at = 0; at < coordinates.length; at++) {
      const nth = Math.floor(at / d);
      coordinates[at] = at % d === d - 1 ? depths[nth] : points[d * owners[nth] + (at % d)];
    }
    return { coordinates, owners: Int32Array.from(owners), signs: Int8Array.from(signs) };
  });
}
