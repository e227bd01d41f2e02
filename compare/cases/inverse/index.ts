import type { Case } from '../../case.js';

export const INVERSE_CASES: readonly Case[] = [];
