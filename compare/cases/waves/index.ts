import type { Case } from '../../case.js';
import { denseCylinder, distantCylinder, slowCylinder } from './cylinders.js';
import { elasticPacket, packet } from './packets.js';
import { pistonTone, rigidBaffle, softBaffle } from './pistons.js';
import { bandLimitedSource, lineSource, lossyLine } from './point-sources.js';
import { massSource, matchedRing } from './pulses.js';
import { steepening } from './steepening.js';

export const WAVES_CASES: readonly Case[] = [
  massSource,
  matchedRing,
  packet,
  elasticPacket,
  steepening,
  pistonTone,
  rigidBaffle,
  softBaffle,
  bandLimitedSource,
  lossyLine,
  lineSource,
  slowCylinder,
  denseCylinder,
  distantCylinder,
];
