// A worker thread's share of the beams.
import { type Outcome, outcomeOf, sharedWithWorker } from '../../src/node/index.js';
import { Courier, type CourierPlan, type Delivery, type Errand } from '../courier.js';

const courier = new Courier(sharedWithWorker<CourierPlan>());

export default function runTask(errand: Errand | null): Outcome<Delivery | null> {
  return outcomeOf(() => errand && courier.deliver(errand));
}
