export { type Agreement, type AgreementOptions, compareMethods } from './compare-methods.js';
export { type AgreementMaps, type AgreementShares, periodsOf } from './gaps.js';
