// Adds a short piece of a steady beam to the points that lie abreast of it. The piece runs between two knots, which
// are beams' records. A point between their normal planes gets a blend of the two. ../points.ts is the only caller.
import {
  all,
  cosine,
  crossed,
  exponential,
  halfAngle,
  imaginaryPart,
  mulAdd,
  paired,
  realPart,
  reduced,
  sine,
} from '../../../src/numerics/kernel-parts/exponential/index';
import { at } from '../../../src/numerics/kernel-parts/index';
import { AMPLITUDE, AMPLITUDE_IM, CURVATURE, POSITION, SHARPNESS, TANGENT, WAVENUMBER } from '../../layout';
import { gainAt, phaseAt } from '../../sum/kernel/exponent';

/** A node of the tree: its centre, its half sides, where its points start and end, and its second child, or 0 in a leaf. */
const NODE_BYTES = 8 * 9;
/** Four points: x, y and z from their leaf's centre, and the real and imaginary sums. */
const GROUP_BYTES = 16 * 5;
/** Four quadratics about a leaf's centre, of ten coefficients in all lanes: the first knot's gain and phase, and the changes to the second's. */
const FORM_BYTES = 16 * 10;
const FORMS = memory.data(4 * FORM_BYTES, 16);

let nodes: usize = 0;
let groups: usize = 0;
let before: usize = 0;
let after: usize = 0;
let reach: f64 = 0;

function offset(node: usize, knot: usize, axis: i32): f64 {
  return at(node, axis) - at(knot, POSITION + axis);
}

/** How far the node's centre is ahead of a knot. */
function lead(node: usize, knot: usize): f64 {
  return (
    offset(node, knot, 0) * at(knot, TANGENT) +
    offset(node, knot, 1) * at(knot, TANGENT + 1) +
    offset(node, knot, 2) * at(knot, TANGENT + 2)
  );
}

function thickness(node: usize, knot: usize): f64 {
  return (
    at(node, 3) * abs(at(knot, TANGENT)) +
    at(node, 4) * abs(at(knot, TANGENT + 1)) +
    at(node, 5) * abs(at(knot, TANGENT + 2))
  );
}

/** The derivative along an axis of half a knot's quadratic form, at the node's centre. */
function slope(node: usize, knot: usize, matrix: i32, axis: i32): f64 {
  const row = matrix + 3 * axis;
  return (
    at(knot, row) * offset(node, knot, 0) +
    at(knot, row + 1) * offset(node, knot, 1) +
    at(knot, row + 2) * offset(node, knot, 2)
  );
}

function setCoefficient(form: usize, index: i32, first: f64, second: f64): void {
  v128.store(form + 16 * index, all(first));
  v128.store(form + 2 * FORM_BYTES + 16 * index, all(second - first));
}

/** The coefficients are those of 1, x, y, z, xx, xy, xz, yy, yz and zz. */
function setForms(node: usize): void {
  const phases = FORMS + FORM_BYTES;
  const x = offset(node, before, 0);
  const y = offset(node, before, 1);
  const z = offset(node, before, 2);
  const u = offset(node, after, 0);
  const v = offset(node, after, 1);
  const w = offset(node, after, 2);
  const phase = phaseAt(before, x, y, z);
  setCoefficient(FORMS, 0, gainAt(before, x, y, z), gainAt(after, u, v, w));
  setCoefficient(phases, 0, reduced(phase), reduced(phase) + phaseAt(after, u, v, w) - phase);
  for (let i = 0, index = 4; i < 3; i++) {
    setCoefficient(FORMS, 1 + i, -slope(node, before, SHARPNESS, i), -slope(node, after, SHARPNESS, i));
    setCoefficient(
      phases,
      1 + i,
      at(before, WAVENUMBER + i) + slope(node, before, CURVATURE, i),
      at(after, WAVENUMBER + i) + slope(node, after, CURVATURE, i),
    );
    for (let j = i; j < 3; j++, index++) {
      const half = i === j ? 0.5 : 1.0;
      setCoefficient(
        FORMS,
        index,
        -half * at(before, SHARPNESS + 3 * i + j),
        -half * at(after, SHARPNESS + 3 * i + j),
      );
      setCoefficient(
        phases,
        index,
        half * at(before, CURVATURE + 3 * i + j),
        half * at(after, CURVATURE + 3 * i + j),
      );
    }
  }
}

function quadratic(form: usize, x: v128, y: v128, z: v128): v128 {
  const byX = mulAdd(
    v128.load(form, 64),
    x,
    mulAdd(v128.load(form, 80), y, mulAdd(v128.load(form, 96), z, v128.load(form, 16))),
  );
  const byY = mulAdd(v128.load(form, 112), y, mulAdd(v128.load(form, 128), z, v128.load(form, 32)));
  const byZ = mulAdd(v128.load(form, 144), z, v128.load(form, 48));
  return mulAdd(byX, x, mulAdd(byY, y, mulAdd(byZ, z, v128.load(form))));
}

function leads(knot: usize, centre: v128, x: v128, y: v128, z: v128): v128 {
  return mulAdd(
    all(at(knot, TANGENT)),
    x,
    mulAdd(all(at(knot, TANGENT + 1)), y, mulAdd(all(at(knot, TANGENT + 2)), z, centre)),
  );
}

function blended(field: i32, share: v128): v128 {
  return mulAdd(all(at(after, field) - at(before, field)), share, all(at(before, field)));
}

function addToLeaf(node: usize): void {
  const firstLead = all(lead(node, before));
  const secondLead = all(lead(node, after));
  const end = groups + usize(at(node, 7)) * GROUP_BYTES;
  setForms(node);
  for (let group = groups + usize(at(node, 6)) * GROUP_BYTES; group < end; group += GROUP_BYTES) {
    const x = v128.load(group);
    const y = v128.load(group, 16);
    const z = v128.load(group, 32);
    const past = leads(before, firstLead, x, y, z);
    const short = leads(after, secondLead, x, y, z);
    const isAbreast = v128.and(f32x4.ge(past, all(0)), f32x4.lt(short, all(0)));
    if (!v128.any_true(isAbreast)) continue;
    const share = v128.and(f32x4.div(past, f32x4.sub(past, short)), isAbreast);
    const size = v128.and(
      exponential(mulAdd(quadratic(FORMS + 2 * FORM_BYTES, x, y, z), share, quadratic(FORMS, x, y, z))),
      isAbreast,
    );
    const half = halfAngle(
      mulAdd(quadratic(FORMS + 3 * FORM_BYTES, x, y, z), share, quadratic(FORMS + FORM_BYTES, x, y, z)),
    );
    const sin = sine(half);
    const cos = cosine(half);
    const re = realPart(size, sin, cos);
    const im = imaginaryPart(size, sin, cos);
    const weightRe = blended(AMPLITUDE, share);
    const weightIm = blended(AMPLITUDE_IM, share);
    v128.store(group, f32x4.add(v128.load(group, 48), crossed(weightRe, re, weightIm, im)), 48);
    v128.store(group, f32x4.add(v128.load(group, 64), paired(weightRe, im, weightIm, re)), 64);
  }
}

function isMissed(node: usize): bool {
  const ahead = lead(node, before);
  if (ahead + thickness(node, before) < 0 || lead(node, after) - thickness(node, after) > 0) return true;
  const x = offset(node, before, 0);
  const y = offset(node, before, 1);
  const z = offset(node, before, 2);
  const farthest =
    reach + sqrt(at(node, 3) * at(node, 3) + at(node, 4) * at(node, 4) + at(node, 5) * at(node, 5));
  return x * x + y * y + z * z - ahead * ahead > farthest * farthest;
}

/** A node's first child follows it. */
function visit(start: usize): void {
  for (let node = start; !isMissed(node); node = nodes + usize(at(node, 8)) * NODE_BYTES) {
    if (at(node, 8) === 0) {
      addToLeaf(node);
      return;
    }
    visit(node + NODE_BYTES);
  }
}

export function addPiece(tree: usize, points: usize, firstKnot: usize, secondKnot: usize, width: f64): void {
  nodes = tree;
  groups = points;
  before = firstKnot;
  after = secondKnot;
  reach = width;
  visit(tree);
}
