import type { Route } from '../interfaces/routes.js';
import type { Vibration } from '../interfaces/vibration.js';
import type { Wave } from '../scene/scene.js';

/** All that stays the same along a ray between two interfaces. */
export interface Leg {
  readonly route: Route;
  /** From 0 at the source. */
  readonly index: number;
  readonly layer: number;
  readonly wave: Wave;
  readonly vibration: Vibration;
  /** The ray's code so far. */
  readonly code: string;
  /** Equal for legs that were reached in the same way, and so lie on one smooth wavefront. */
  readonly signature: number;
  /** Counts so far: of the route's events, of meetings with inner walls, and of reflections. */
  readonly events: number;
  readonly meetings: number;
  readonly bounces: number;
  readonly topBounces: number;
  readonly bottomBounces: number;
}

/** Whether a ray on this leg has done all that its route asks. */
export function arrives({ events, route }: Leg): boolean {
  return events === route.events.length;
}
