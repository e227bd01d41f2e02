// The slowness surface in hand, whichever kind its record is.
import { evaluateGeneral, fillTable, TABLE_BYTES } from './general';
import { branch, evaluateTransverse, setBranch } from './transverse';
import { item, wave } from './wave';

export let isGeneral = false;
export let isPlanar = false;
/** A transverse record, or the table made from a general one. */
export let surface: usize = 0;

const ownTable = memory.data(TABLE_BYTES, 16);
const sourceTable = memory.data(TABLE_BYTES, 16);
let tabled: usize = 0;
let sourceSurface: usize = 0;
export let sourceSpeed2: f64 = 0;

export function setWaveKind(general: bool, sign: f64, planar: bool): void {
  isGeneral = general;
  isPlanar = planar;
  tabled = 0;
  setBranch(sign);
}

export function useRecord(record: usize): void {
  if (isGeneral && record !== tabled) fillTable(ownTable, record);
  tabled = record;
  surface = isGeneral ? ownTable : record;
}

/** The squared speed along the own or the grid's z, which is enough to compare two places. */
export function typicalSpeed2(record: usize): f64 {
  return item(record, isGeneral ? 11 : branch > 0 ? 1 : 2);
}

/** The source's surface is used at every node, so it has a table of its own. */
export function setSourceRecord(record: usize): void {
  if (isGeneral) fillTable(sourceTable, record);
  sourceSpeed2 = typicalSpeed2(record);
  sourceSurface = isGeneral ? sourceTable : record;
}

export function useSource(): void {
  surface = sourceSurface;
}

export function evaluate(x: f64, y: f64, z: f64, withCurvature: bool): void {
  if (isGeneral) evaluateGeneral(surface, x, y, z, withCurvature);
  else evaluateTransverse(surface, x, y, z, withCurvature);
  // Nothing couples to y in 2-D, so any positive curvature along it will do.
  if (withCurvature && isPlanar) wave.yy = wave.xx;
}
