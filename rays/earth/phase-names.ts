// Seismic phase names as routes. Each letter is a leg, and each pair of letters an event between two.
import { RaybeamError, show } from '../../src/index.js';
import type { Route, RouteEvent } from '../interfaces/routes.js';

/** The indices of the walls that phase names speak of. A model may lack a core. */
export interface Landmarks {
  readonly surface: number;
  readonly outerCore?: number;
  readonly innerCore?: number;
  /** The foot of a model that stops short of the centre. */
  readonly foot: number;
}

/** A leg in the mantle, the outer core or the inner core. */
const REGIONS: Readonly<Record<string, string>> = { P: 'M', S: 'M', K: 'K', I: 'I', J: 'I' };
const EVENTS: Readonly<Record<string, { at: keyof Landmarks; reflects: boolean }>> = {
  MM: { at: 'surface', reflects: true },
  McM: { at: 'outerCore', reflects: true },
  MK: { at: 'outerCore', reflects: false },
  KM: { at: 'outerCore', reflects: false },
  KK: { at: 'outerCore', reflects: true },
  KiK: { at: 'innerCore', reflects: true },
  KI: { at: 'innerCore', reflects: false },
  IK: { at: 'innerCore', reflects: false },
  II: { at: 'innerCore', reflects: true },
};

export function routeOfPhase(name: unknown, landmarks: Landmarks): { route: Route; leavesUpwards: boolean } {
  const refusal = new RaybeamError(
    'unsupported',
    `The phase ${show(name)} is not known. A name is made of the legs P, S, K, I and J, with c or i for a reflection from the core or the inner core, ` +
      'and p or s first for a leg that leaves upwards. Diffracted and head waves are not computed.',
  );
  if (typeof name !== 'string' || !/^([ps]|[ps]?[PS]([ci]?[PSKIJ])*(?<=[PS]))$/.test(name)) throw refusal;
  const [first, ...later] = name
    .replace(/^[ps]/, (letter) => letter.toUpperCase())
    .match(/[ci]?[PSKIJ]/g) as string[];
  const events = later.map((leg, index): RouteEvent => {
    const letter = leg.slice(-1);
    const event =
      EVENTS[`${REGIONS[(later[index - 1] ?? first).slice(-1)]}${leg.slice(0, -1)}${REGIONS[letter]}`];
    if (!event) throw refusal;
    const wall = landmarks[event.at];
    if (wall === undefined)
      throw new RaybeamError(
        'invalid-medium',
        `The phase ${name} needs ${event.at === 'outerCore' ? 'a fluid core' : 'a solid inner core'}, and the model has none.`,
      );
    return { wall, reflects: event.reflects, wave: letter === 'S' || letter === 'J' ? 'S' : 'P' };
  });
  // A ray that a discontinuity turns back belongs to the phase: it is the receding branch of a triplication.
  const route: Route = {
    wave: first,
    events,
    bounces: Number.POSITIVE_INFINITY,
    turnsBack: 'downwards',
    strict: Object.values(landmarks),
  };
  return { route, leavesUpwards: /^[ps]/.test(name) };
}
