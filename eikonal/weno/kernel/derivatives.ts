// The third-order WENO derivatives (36) to (39), continued to the edges of the grid.
import { Axis } from './grid';

/** The ε of (37). What is differenced is of order 1. */
const EPSILON: f64 = 1e-6;

/** β, from the squared second differences on the upwind side and in the middle, each plus ε. */
function upwindWeight(upwind: f64, middle: f64): f64 {
  return (middle * middle) / (middle * middle + 2 * upwind * upwind);
}

function smoothness(bend: f64): f64 {
  return EPSILON + bend * bend;
}

/** The second difference one node beyond `middle`: in line with it and `inner` where they are alike, and else no larger. */
function continued(middle: f64, inner: f64): f64 {
  const alike = min(smoothness(middle), smoothness(inner)) / max(smoothness(middle), smoothness(inner));
  return middle + alike * (middle - inner);
}

/** On an edge, the derivative towards the inside, by index. A kink two cells in leaves it of first order. */
function inwardSlope(place: usize, stride: i32, count: i32): f64 {
  const own = load<f64>(place);
  const first = load<f64>(place + stride) - own;
  if (count < 4) return first;
  const second = load<f64>(place + 2 * stride) - own - first;
  const near = second - first;
  const far = load<f64>(place + 3 * stride) - load<f64>(place + 2 * stride) - second;
  const alike = min(smoothness(near), smoothness(far)) / max(smoothness(near), smoothness(far));
  const bend = near * far <= 0 ? 0 : abs(near) < abs(far) ? near : far;
  return first - 0.5 * bend + alike * (0.5 * (bend - near) + (far - near) / 3);
}

/** Sets the axis's `slope` and `spread` for the node in hand. */
export function differentiate(axis: Axis, values: usize, node: i32): void {
  const place = values + (node << 3);
  const stride = axis.stride << 3;
  const fromEnd = axis.count - 1 - axis.index;
  if (axis.index === 0 || fromEnd === 0) {
    const inward = axis.index === 0 ? 1 : -1;
    axis.slope =
      axis.count === 1 ? 0 : inward * inwardSlope(place, inward * stride, axis.count) * axis.inverseStep;
    axis.spread = 0;
    return;
  }
  const own = load<f64>(place);
  const low = load<f64>(place - stride);
  const high = load<f64>(place + stride);
  const middle = low - 2 * own + high;
  let lowBend = axis.index > 1 ? load<f64>(place - 2 * stride) - 2 * low + own : middle;
  let highBend = fromEnd > 1 ? load<f64>(place + 2 * stride) - 2 * high + own : middle;
  if (axis.index === 1) lowBend = continued(middle, highBend);
  else if (fromEnd === 1) highBend = continued(middle, lowBend);
  // Each one-sided derivative is the central one, moved by its weight times half a third difference.
  const fromLow = upwindWeight(smoothness(lowBend), smoothness(middle)) * (lowBend - middle);
  const fromHigh = upwindWeight(smoothness(highBend), smoothness(middle)) * (middle - highBend);
  axis.slope = (0.5 * (high - low) + 0.25 * (fromLow + fromHigh)) * axis.inverseStep;
  axis.spread = 0.25 * (fromHigh - fromLow) * axis.inverseStep;
}

/** A component of ∇T. No wave enters through an edge: one that would runs along it. */
export function outflowOnly(axis: Axis, component: f64): f64 {
  return axis.index === 0 ? min(component, 0) : axis.index === axis.count - 1 ? max(component, 0) : component;
}

/** How much the node's own value weighs in its derivative, by length. A one-sided one leans on it more. */
export function ownWeight(axis: Axis): f64 {
  if (axis.count === 1) return 0;
  return (axis.index === 0 || axis.index === axis.count - 1 ? 2 : 1) * axis.inverseStep;
}
