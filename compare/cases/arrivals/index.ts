import type { Case } from '../../case.js';

export const ARRIVALS_CASES: readonly Case[] = [];
