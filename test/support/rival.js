// A thread that acts as another shard of the survey in a folder. It answers with the number of files, or -1.
import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { readModel, readPoints, writeTables } from 'raybeam/node';

const { folder, answer } = workerData;
const model = await readModel(join(folder, 'm.json'));
const { points: sources } = await readPoints(join(folder, 's.csv'), model);

parentPort.on('message', async (out) => {
  const options = { sources, out: join(folder, out), shard: { index: 2, count: 3 } };
  const files = await writeTables(model.medium, options).catch(console.error);
  Atomics.store(answer, 0, files?.length || -1);
  Atomics.notify(answer, 0);
});
