import { workerData } from 'node:worker_threads';
import { CrewMember } from '../crew.js';

new CrewMember(workerData.schedule, workerData.thread).serve();
