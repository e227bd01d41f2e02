import type { Case } from '../../case.js';
import { CLOSED_FORM_CASES } from './closed-form-cases.js';
import { MULTIVALUED_CASES } from './multivalued-cases.js';

export const ARRIVALS_CASES: readonly Case[] = [...CLOSED_FORM_CASES, ...MULTIVALUED_CASES];
