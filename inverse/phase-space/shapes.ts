// Obstacles and rims as callers give them, checked and made into walls.
import {
  badArgument,
  checkOptions,
  checkPositive,
  distance,
  type Point,
  show,
  within,
} from '../../src/index.js';
import { checkedVector } from '../linear/operator.js';
import type { Frame } from './frame.js';
import { CircleWall, CurveWall, type Side, type Wall } from './walls.js';

/** A circle, or a smooth curve that gives (x, z) and closes as its parameter goes from 0 to 2π. */
export type ClosedCurve =
  { readonly centre: Point; readonly radius: number } | ((parameter: number) => Point);

const SAMPLES = 1024;
/** In radians, from one chord between samples to the next. More is a corner. */
const MOST_TURN = 0.3;

function turnAt(points: readonly Point[], nth: number): number {
  const [a, b, c] = [nth - 1, nth, nth + 1].map((index) => points[(index + SAMPLES) % SAMPLES]);
  const [ux, uz, vx, vz] = [b[0] - a[0], b[1] - a[1], c[0] - b[0], c[1] - b[1]];
  return ux || uz ? Math.atan2(ux * vz - uz * vx, ux * vx + uz * vz) : Math.PI;
}

function crossesItself(points: readonly Point[]): boolean {
  const isLeft = (a: Point, b: Point, c: Point): boolean =>
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]) > 1e-14;
  for (let one = 0; one < SAMPLES; one++)
    for (let other = one + 2; other < SAMPLES - Number(one === 0); other++) {
      const a = points[one];
      const b = points[one + 1];
      const c = points[other];
      const d = points[(other + 1) % SAMPLES];
      if (isLeft(a, b, c) !== isLeft(a, b, d) && isLeft(c, d, a) !== isLeft(c, d, b)) return true;
    }
  return false;
}

function sampled(curve: (parameter: number) => Point, frame: Frame): Point[] {
  const points = Array.from({ length: SAMPLES + 1 }, (_, nth) => {
    const parameter = (2 * Math.PI * nth) / SAMPLES;
    const point = Array.from(checkedVector(`Its point at ${show(parameter)}`, curve(parameter), 2));
    frame.grid.locate(point, 'Its point');
    return frame.ownPoint(point);
  });
  const [first, last] = [points[0], points[SAMPLES]];
  if (distance(first, last) > 1e-7)
    throw badArgument(
      `It must close, but is at ${show(frame.callersPoint(first))} for 0 and at ${show(frame.callersPoint(last))} for 2π.`,
    );
  return points.slice(0, -1);
}

function checkSimpleAndSmooth(points: readonly Point[], frame: Frame): void {
  const turns = points.map((_, nth) => turnAt(points, nth));
  const corner = turns.findIndex((turn) => Math.abs(turn) > MOST_TURN);
  if (corner >= 0)
    throw badArgument(
      `It must be smooth, but has a corner or stands still at ${show(frame.callersPoint(points[corner]))}. Round it off there.`,
    );
  const windings = Math.round(turns.reduce((total, turn) => total + turn) / (2 * Math.PI));
  if (Math.abs(windings) !== 1 || crossesItself(points))
    throw badArgument('It must go round once from 0 to 2π, without crossing itself.');
}

function outlineOf(curve: ClosedCurve, frame: Frame, side: Side): { wall: Wall; points: Point[] } {
  if (typeof curve === 'function') {
    const points = sampled(curve, frame);
    checkSimpleAndSmooth(points, frame);
    return { wall: new CurveWall(points, side), points };
  }
  checkOptions('A curve that is not a function', curve, ['centre', 'radius']);
  const [[x, z], radius] = [checkedVector('centre', curve.centre, 2), checkPositive('radius', curve.radius)];
  return {
    wall: new CircleWall(frame.ownPoint([x, z]), radius / frame.length, side),
    points: sampled((angle) => [x + radius * Math.cos(angle), z + radius * Math.sin(angle)], frame),
  };
}

export function isClearOf(walls: readonly Wall[], [x, z]: Point): boolean {
  return walls.every((wall) => {
    wall.measure(x, z);
    return wall.clearance > 0;
  });
}

export function rimOf(curve: ClosedCurve, frame: Frame): Wall {
  return within('rim', () => outlineOf(curve, frame, -1).wall);
}

export function mirrorsOf(obstacles: readonly ClosedCurve[] = [], frame: Frame): Wall[] {
  if (!Array.isArray(obstacles))
    throw badArgument(`obstacles must be a list of circles and curves, but is ${show(obstacles)}.`);
  const outlines = obstacles.map((curve, nth) => within(`Obstacle ${nth}`, () => outlineOf(curve, frame, 1)));
  for (const [one, { points }] of outlines.entries())
    for (const [other, { wall }] of outlines.entries())
      if (one !== other && !points.every((point) => isClearOf([wall], point)))
        throw badArgument(`Obstacles ${one} and ${other} overlap. Give one curve round both.`);
  return outlines.map(({ wall }) => wall);
}
