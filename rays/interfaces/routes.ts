// What a ray does at each wall that it meets. A ray code such as "P moho:rS" names one route.
import { badArgument, RaybeamError, show } from '../../src/index.js';
import type { Scene } from '../scene/scene.js';

export interface Turn {
  readonly reflects: boolean;
  /** The wave that goes on, if it is another. */
  readonly wave?: string;
}

export interface RouteEvent extends Turn {
  /** It happens at the next meeting with this wall, or else at the inner meeting with this number, from 0. */
  readonly wall?: number;
  readonly meeting?: number;
}

export interface Route {
  /** The wave that leaves the source. */
  readonly wave: string;
  /** A ray arrives only after all of these. Between them it goes through inner walls. */
  readonly events: readonly RouteEvent[];
  /** The most reflections in all. While there are fewer, a ray reflects from outer walls unasked. */
  readonly bounces: number;
  /** Where a ray that cannot go through a wall is reflected and not stopped. */
  readonly turnsBack?: 'always' | 'downwards';
  /** Walls that a ray may meet only as an event. */
  readonly strict?: readonly number[];
  /** A head wave: the wall that it runs along, and as which wave. */
  readonly head?: { readonly wall: number; readonly wave: string };
}

export interface RouteOptions {
  /** The wave that leaves the source: P, S or SH, or in an anisotropic medium qP, qS1, qS2, qSV or qSH. */
  wave?: string;
  /** The most reflections of a ray that has no code. Default 20 in an ocean, 1 in layers and else 0. */
  bounces?: number;
}

/** The most routes that are tried when no code is given. */
const MOST_ROUTES = 200;

/** SV and SH are the S wave, and differ only in how it starts. */
export function waveNamed(name: string): string {
  return name === 'SV' || name === 'SH' ? 'S' : name;
}

function checkWave(scene: Scene, wave: unknown): string {
  const names = [...new Set(scene.layers.flatMap(({ waves }) => waves.map(({ name }) => name)))];
  if (wave === undefined) return names[0];
  if (typeof wave === 'string' && names.includes(waveNamed(wave))) return wave;
  throw badArgument(`The wave ${show(wave)} is not in this medium, which has ${names.join(', ')}.`);
}

function parseCode(scene: Scene, code: unknown, givenWave: string | undefined): Route {
  if (typeof code !== 'string')
    throw badArgument(`A ray code is a text such as "P bottom:r", not ${show(code)}.`);
  const words = code.split(/[\s,]+/).filter(Boolean);
  const first = words[0]?.includes(':') ? undefined : words.shift();
  if (first && givenWave && first !== givenWave)
    throw badArgument(`The code ${show(code)} starts as ${first}, but the wave is ${givenWave}.`);
  const wave = checkWave(scene, first ?? givenWave);
  const events = words.map((word) => {
    const [, name, action, converted] = /^(.+):([rth])([PS]?)$/.exec(word) ?? [];
    if (!name)
      throw badArgument(
        `In the code ${show(code)}, ${show(word)} should be a boundary's name, a colon, r, t or h, and perhaps P or S, as in "bottom:rS".`,
      );
    const wall = scene.walls.findIndex((candidate) => candidate?.name === name);
    const names = scene.walls.flatMap((candidate) => candidate?.name ?? []);
    if (wall < 0)
      throw badArgument(
        `The code ${show(code)} names the boundary ${show(name)}, but the medium has ${names.join(', ') || 'none'}.`,
      );
    if (action !== 'r' && scene.walls[wall]?.beyond)
      throw badArgument(
        `No ray goes beyond ${show(name)}, so ${show(word)} cannot be. Make a layer of what lies there.`,
      );
    return {
      wall,
      action,
      reflects: action === 'r',
      wave: converted ? checkWave(scene, converted) : undefined,
    };
  });
  const head = events.find(({ action }) => action === 'h');
  if (!head) return { wave, events, bounces: 0 };
  if (events.length > 1 || scene.dimensions === 3 || scene.radius)
    throw new RaybeamError(
      'unsupported',
      'A head wave is for a flat 2-D grid, and must be the only event of its code.',
    );
  return { wave, events: [], bounces: 0, head: { wall: head.wall, wave: head.wave ?? waveNamed(wave) } };
}

/** The routes that codes name or, without any, the route that goes through all inner walls. */
export function routesOf(scene: Scene, { wave, bounces }: RouteOptions, code: unknown): Route[] {
  if (scene.cannotReflect && (bounces || String(code).includes(':')))
    throw new RaybeamError(
      'unsupported',
      'Rays end at the surface of an anisotropic medium. Leave out bounces and codes.',
    );
  if (code !== undefined) {
    if (bounces !== undefined)
      throw badArgument('A code names every reflection, so bounces does nothing beside it. Leave one out.');
    const codes = [...new Set([code].flat())];
    if (codes.length === 0) throw badArgument('The list of codes is empty.');
    return codes.map((one) => parseCode(scene, one, wave));
  }
  if (bounces !== undefined && !(Number.isInteger(bounces) && bounces >= 0))
    throw badArgument(`bounces must be a whole number from 0, but is ${show(bounces)}.`);
  return [{ wave: checkWave(scene, wave), events: [], bounces: bounces ?? scene.defaultBounces }];
}

/**
 * Follows each route, and each that branches from it by one more reflection at an inner wall. `follow`
 * returns the most inner walls that a ray met. The result has a note if there were too many routes.
 */
export function followBranches(routes: readonly Route[], follow: (route: Route) => number): string[] {
  const queue = [...routes];
  const limit = routes.length + MOST_ROUTES;
  for (let index = 0; index < Math.min(queue.length, limit); index++) {
    const route = queue[index];
    const meetings = follow(route);
    if (route.strict || route.events.length >= route.bounces) continue;
    for (let meeting = (route.events.at(-1)?.meeting ?? -1) + 1; meeting < meetings; meeting++)
      queue.push({ ...route, events: [...route.events, { meeting, reflects: true }] });
  }
  return queue.length > limit
    ? [`Only ${MOST_ROUTES} kinds of multiple were followed. Lower bounces, or name the paths by codes.`]
    : [];
}
