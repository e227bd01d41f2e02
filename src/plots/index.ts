import type { CurveFigure } from './curves.js';
import type { Figure } from './figure.js';
import type { GlobeFigure } from './globe.js';

export type { GriddedValues } from './slice.js';
export type { CurveFigure, Figure, GlobeFigure };

export interface StackedFigure {
  readonly parts: readonly AnyFigure[];
}

export type AnyFigure = Figure | GlobeFigure | CurveFigure | StackedFigure;
