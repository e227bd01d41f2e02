// A worker thread's share of the shots.
import { type Outcome, outcomeOf, sharedWithWorker } from '../../src/node/index.js';
import { type Echo, Shooter, type ShootingPlan, type Volley } from '../first-arrival/shooter.js';

const shooter = new Shooter(sharedWithWorker<ShootingPlan>());

export default function runTask(volley: Volley | null): Outcome<Echo | null> {
  return outcomeOf(() => volley && shooter.fire(volley));
}
