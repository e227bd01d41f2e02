import type { Case } from './case.js';
import { ARRIVALS_CASES } from './cases/arrivals/index.js';
import { INVERSE_CASES } from './cases/inverse/index.js';
import { TABLES_CASES } from './cases/tables/index.js';
import { WAVES_CASES } from './cases/waves/index.js';

export const CASES: readonly Case[] = [...TABLES_CASES, ...ARRIVALS_CASES, ...WAVES_CASES, ...INVERSE_CASES];
