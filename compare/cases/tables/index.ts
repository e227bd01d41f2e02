import type { Case } from '../../case.js';

export const TABLES_CASES: readonly Case[] = [];
