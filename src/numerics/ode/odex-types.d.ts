// What we use of odex. It ships its source in place of declarations, and that source fails our compiler's checks,
// so tsconfig.json points here.
export interface Segment {
  x0: number;
  x1: number;
  y: number[];
  f(component: number, x: number): number;
}

export interface Options {
  rawFunction: true;
  initialStepSize: number;
  maxStepSize: number;
  maxSteps: number;
  absoluteTolerance: number[];
  relativeTolerance: number;
}

export declare class Solver {
  constructor(rate: (x: number, y: number[], rate: number[]) => void, size: number, options: Options);
  solutionSegments(x: number, y: number[]): Generator<Segment, undefined>;
}
