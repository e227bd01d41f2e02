import type { Case } from '../../case.js';
import { ANISOTROPIC_CASES } from './anisotropic-cases.js';
import { ISOTROPIC_CASES } from './isotropic-cases.js';
import { LOSS_CASES } from './loss-cases.js';

export const TABLES_CASES: readonly Case[] = [...ISOTROPIC_CASES, ...ANISOTROPIC_CASES, ...LOSS_CASES];
