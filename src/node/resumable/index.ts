export type { Bytes } from '../../formats/bytes.js';
export { concatenated } from './assemble.js';
export { Job, type JobOptions, type JobResult, type Work } from './job.js';
export { checkShard, checkShardCount, runsOf, type Shard } from './shards.js';
export { fillSlot, type JobSlot, type Placed } from './slots.js';
export { type JobStatus, jobStatus } from './status.js';
