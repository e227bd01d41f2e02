// Head waves in 2-D: down to an interface at the critical angle, along it at the speed beyond, and back
// at the critical angle. The last part is found from the receiver, as the first is from the source.
import { anglesOf, dot, inSpace, unit, type Vector } from '../../src/index.js';
import type { Field } from '../../src/numerics/index.js';
import { type Route, waveNamed } from '../interfaces/routes.js';
import { evaluateAnywhere, type Scene, slownessOf, type Wall, type Wave, waveIn } from '../scene/scene.js';
import { PathRecorder } from '../tracing/path.js';
import { describeRay, type Ray } from '../tracing/ray.js';
import type { Tracer } from '../tracing/tracer.js';
import { halfway, LaunchMesh } from './launch-mesh.js';
import type { Survey } from './shot.js';

type Head = NonNullable<Route['head']>;

interface CriticalRay {
  readonly ray: Required<Pick<Ray, 'path' | 'times'>> & Ray;
  readonly direction: Vector;
  /** 1 if it heads along the interface towards +x, and else −1. */
  readonly sense: number;
  /** The layer beyond the interface. */
  readonly beyond: number;
}

const PARTS_ALONG_SCENE = 512;

/** The rays from a point that meet the interface at the critical angle. */
function criticalRays(tracer: Tracer, from: Vector, route: Route, head: Head): CriticalRay[] {
  const { scene } = tracer;
  const { shape } = scene.walls[head.wall] as Wall;
  const strictRoute = { ...route, strict: [head.wall] };
  /** The slowness along the interface over that of the wave beyond it. NaN if the ray does not get there. */
  const sineOf = (direction: Vector, recorder?: PathRecorder): number => {
    const end = tracer.trace(from, direction, strictRoute, recorder);
    const speed = waveIn(scene, 2 * head.wall - 1 - tracer.leg.layer, head.wave)?.speed;
    const { value, gradient } = evaluateAnywhere(shape, tracer.state);
    if (end !== 'off-code' || !speed || Math.abs(value) > 10 * scene.slack) return Number.NaN;
    return (
      dot(unit([gradient[1], -gradient[0]]), slownessOf(tracer.scene, tracer.state)) *
      evaluateAnywhere(speed, tracer.state).value
    );
  };
  const arcs = new LaunchMesh(2, { count: 720 }).simplices;
  const sines = arcs.map(([start]) => sineOf(start));
  return [1, -1].flatMap((sense) =>
    arcs.flatMap(([start, end], index) => {
      const isBeyond = (sine: number): boolean => !(sense * sine < 1);
      const startsBeyond = isBeyond(sines[index]);
      if (startsBeyond === isBeyond(sines[(index + 1) % arcs.length])) return [];
      let [before, after] = startsBeyond ? [end, start] : [start, end];
      for (let halving = 0; halving < 45; halving++) {
        const middle = halfway(before, after);
        if (isBeyond(sineOf(middle))) after = middle;
        else before = middle;
      }
      const recorder = new PathRecorder(scene, from);
      if (!(Math.abs(sense * sineOf(before, recorder) - 1) < 1e-5)) return [];
      const ray = { ...describeRay(tracer, 'receiver'), path: recorder.path, times: recorder.times };
      return [{ ray, direction: before, sense, beyond: 2 * head.wall - 1 - tracer.leg.layer }];
    }),
  );
}

/** The points of the interface between two x, with the time, the length and t* up to each, by Gauss's rule. */
function alongInterface(
  scene: Scene,
  shape: Field,
  { speed, loss }: Wave,
  from: number,
  to: number,
): { point: number[]; sums: number[] }[] {
  const at = new Float64Array(2);
  const moveTo = (x: number): Float64Array => {
    at.set([x, 0]);
    at[1] = -evaluateAnywhere(shape, at).value;
    return at;
  };
  const parts = Math.max(
    1,
    Math.ceil((PARTS_ALONG_SCENE * Math.abs(to - from)) / (scene.high[0] - scene.low[0])),
  );
  const width = (to - from) / parts;
  const sums = [0, 0, 0];
  return Array.from({ length: parts }, (_, part) => {
    for (const offset of [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)]) {
      moveTo(from + (part + offset) * width);
      const length = (Math.abs(width) / 2) * Math.hypot(1, shape.gradient[0]);
      const time = length / evaluateAnywhere(speed as Field, at).value;
      sums[0] += time;
      sums[1] += length;
      sums[2] += time * (typeof loss === 'number' ? loss : loss(at));
    }
    return { point: Array.from(moveTo(from + (part + 1) * width)), sums: [...sums] };
  });
}

/** Their amplitude is 0: a head wave falls with frequency, so in the limit of rays it carries nothing. */
export function headWaves(
  { tracer, source, receivers }: Survey,
  route: Route,
  mesh: LaunchMesh,
  keepsPaths: boolean,
): Ray[][] {
  const { scene } = tracer;
  const head = route.head as Head;
  const wall = scene.walls[head.wall] as Wall;
  const firsts = criticalRays(tracer, source, route, head).filter(({ direction }) =>
    mesh.includes(direction, 0),
  );
  const joined = ({ ray: first, beyond }: CriticalRay, { ray: last }: CriticalRay): Ray => {
    const middle = alongInterface(
      scene,
      wall.shape,
      waveIn(scene, beyond, head.wave) as Wave,
      first.position[0],
      last.position[0],
    );
    const [delay, length, tStar] = middle[middle.length - 1].sums;
    const time = first.time + delay + last.time;
    const slowness = last.sourceSlowness.map((part) => -part);
    const [incidence, incidenceAzimuth] = anglesOf(slowness);
    const [x, , z] = unit(inSpace(slowness));
    const { path, times, ...start } = first;
    return {
      ...start,
      code: `${first.code} ${wall.name}:h${head.wave === waveNamed(route.wave) ? '' : head.wave}`,
      time,
      amplitude: 0,
      phase: 0,
      caustics: 0,
      tStar: first.tStar + tStar + last.tStar,
      incidence,
      incidenceAzimuth,
      position: last.path[0],
      slowness,
      length: first.length + length + last.length,
      spreading: Number.POSITIVE_INFINITY,
      jacobian: Number.POSITIVE_INFINITY,
      polarisation: route.wave === 'P' ? [x, 0, z] : route.wave === 'SH' ? [0, 1, 0] : [z, 0, -x],
      ...(keepsPaths && {
        path: [...path, ...middle.map(({ point }) => point), ...last.path.toReversed().slice(1)],
        times: [
          ...times,
          ...middle.map(({ sums }) => first.time + sums[0]),
          ...last.times
            .toReversed()
            .slice(1)
            .map((back) => time - back),
        ],
      }),
    };
  };
  return receivers.points.map((receiver) => {
    const lasts = firsts.length > 0 ? criticalRays(tracer, receiver, route, head) : [];
    const rays = firsts.flatMap((first) =>
      lasts
        .filter(
          ({ sense, beyond, ray }) =>
            sense === -first.sense &&
            beyond === first.beyond &&
            first.sense * (ray.position[0] - first.ray.position[0]) > 0,
        )
        .map((last) => joined(first, last)),
    );
    return rays.filter(({ time }) => time <= tracer.limits.maxTime);
  });
}
