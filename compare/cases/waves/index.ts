import type { Case } from '../../case.js';

export const WAVES_CASES: readonly Case[] = [];
