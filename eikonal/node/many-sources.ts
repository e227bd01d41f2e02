import type { NamedPoint } from '../../src/datasets/index.js';
import { type Medium, type Point, RaybeamError } from '../../src/index.js';
import { tableOf } from '../first-arrivals.js';
import type { TraveltimeTable } from '../table/table.js';
import { Survey, type SurveyOptions } from './survey.js';

export interface ReceiverTimesOptions extends SurveyOptions {
  receivers: readonly (Point | NamedPoint)[];
}

async function* tablesOf(survey: Survey): AsyncGenerator<TraveltimeTable> {
  for await (const { source, solution } of survey.run(
    survey.points.map((_, source) => ({ source, keep: true })),
  )) {
    if (solution) yield tableOf(survey.medium, survey.points[source], survey.settings, solution);
  }
}

/** A table for each source, in order, solved on worker threads. Only a few are held at a time. */
export function firstArrivalTables(medium: Medium, options: SurveyOptions): AsyncGenerator<TraveltimeTable> {
  return tablesOf(new Survey('firstArrivalTables', medium, options));
}

/** The time from each source to each receiver, as `times[source][receiver]`. */
export async function receiverTimes(medium: Medium, options: ReceiverTimesOptions): Promise<Float64Array[]> {
  const survey = new Survey('receiverTimes', medium, options, ['receivers']);
  if (!survey.receivers) throw new RaybeamError('invalid-argument', 'receiverTimes needs receivers.');
  const times: Float64Array[] = [];
  for await (const result of survey.run(survey.points.map((_, source) => ({ source })))) {
    if (result.receiverTimes) times.push(result.receiverTimes);
  }
  return times;
}
