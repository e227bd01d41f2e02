// The shares in plain words, with what to do about them.
import { show } from '../../src/index.js';
import { type AgreementShares, periodsOf } from './gaps.js';

/** Whether the rays' field can be trusted. It is unknown if rays or the full wave were skipped. */
export type Trust = 'yes' | 'partly' | 'no' | 'unknown';

/** The least shares of the model for a yes, and for a partly. */
const [NEARLY_ALL, MOST] = [0.9, 0.5];
/** A smaller share is not worth a remedy. */
const NOTABLE = 0.02;

export function trustOf({ rays }: AgreementShares): Trust {
  if (rays === undefined) return 'unknown';
  return rays >= NEARLY_ALL ? 'yes' : rays >= MOST ? 'partly' : 'no';
}

/** Only all is 100%, and only none is 0%. */
function percent(share: number): string {
  if (share > 0 && share < 0.005) return 'under 1%';
  return share < 1 && share >= 0.995 ? 'over 99%' : `${Math.round(100 * share)}%`;
}

const rounded = (value: number): string => show(Number(value.toPrecision(2)));

function ofRays(shares: AgreementShares, frequency: number, tolerance: number): string {
  if (shares.rays === undefined)
    return "Unknown: the rays' field could not be compared with the full wave. The notes say why.";
  const answer = trustOf(shares).replace(/^./, (letter) => letter.toUpperCase());
  return `${answer}: at ${show(frequency)} Hz, rays are within ${show(100 * tolerance)}% of the full wave in ${percent(shares.rays)} of the model.`;
}

function ofBeams({ rays = 0, beams, either = 0 }: AgreementShares): string | undefined {
  if (beams === undefined) return undefined;
  const fact = `Beams are that close in ${percent(beams)}`;
  return beams - rays >= NOTABLE && beams >= MOST
    ? `${fact}, and mend ${percent(either - rays)} where rays miss: use raybeam wave --method beams.`
    : `${fact}.`;
}

function ofNeither({ rays, either = rays }: AgreementShares, wavelength: number): string | undefined {
  if (either === undefined || either >= NEARLY_ALL) return undefined;
  return (
    `In ${percent(1 - either)} only the full wave will do: use raybeam wave. Rays gain from a higher frequency ` +
    `if the model is smooth, and else from --smooth ${rounded(wavelength)} or more.`
  );
}

function ofTable({ table }: AgreementShares, tolerance: number): string | undefined {
  if (table === undefined) return undefined;
  const fact = `The table is within ${rounded(periodsOf(tolerance))} periods of the earliest ray in ${percent(table)} of what rays reach.`;
  return table >= NEARLY_ALL
    ? fact
    : `${fact} Elsewhere it holds a head wave or a diffraction, or needs a finer grid: see raybeam convert --resample.`;
}

function ofArrivals({ severalArrivals: several, noArrival: none }: AgreementShares): (string | undefined)[] {
  if (several === undefined || none === undefined) return [];
  return [
    `Several rays arrive in ${percent(several)} of the model` +
      (several < NOTABLE ? '.' : ', where a table holds only the first: raybeam arrivals finds them all.'),
    `No ray arrives in ${percent(none)}` +
      (none < NOTABLE ? '.' : ': it is in shadow, which only waves enter.'),
  ];
}

export function verdictOf(
  shares: AgreementShares,
  { frequency, tolerance, wavelength }: Record<'frequency' | 'tolerance' | 'wavelength', number>,
): string[] {
  return [
    ofRays(shares, frequency, tolerance),
    ofBeams(shares),
    ofNeither(shares, wavelength),
    ofTable(shares, tolerance),
    ...ofArrivals(shares),
  ].filter((line) => line !== undefined);
}
