import type { Input, Kind, Order, Output, Reply } from '../jobs.js';

interface Listeners<K extends Kind> {
  done(output: Output<K>, input: Input<K>): void;
  failed(message: string): void;
  progress?(share: number): void;
  /** Called as the lane starts work, and as it runs out of it. */
  busy?(isBusy: boolean): void;
}

/** Jobs of one kind. One runs and only the latest waits, so a drag builds no queue. */
export class Lane<K extends Kind> {
  private readonly worker: Worker;
  private readonly kind: K;
  private readonly listeners: Listeners<K>;
  private running?: { readonly input: Input<K>; isWanted: boolean };
  private waiting?: Input<K>;

  constructor(worker: Worker, kind: K, listeners: Listeners<K>) {
    this.worker = worker;
    this.kind = kind;
    this.listeners = listeners;
    worker.addEventListener('message', ({ data }: MessageEvent<Reply<K>>) => {
      if (data.kind === kind) this.receive(data);
    });
    worker.addEventListener('error', () => listeners.failed('A worker has stopped. Reload the page.'));
  }

  ask(input: Input<K>): void {
    this.waiting = input;
    if (!this.running) this.sendNext();
  }

  /** Nothing that was asked before is reported after this. */
  cancel(): void {
    this.waiting = undefined;
    if (!this.running?.isWanted) return;
    this.running.isWanted = false;
    this.worker.postMessage({ kind: this.kind } satisfies Order<K>);
  }

  private sendNext(): void {
    const input = this.waiting;
    this.waiting = undefined;
    this.running = input && { input, isWanted: true };
    if (input) this.worker.postMessage({ kind: this.kind, input } satisfies Order<K>);
    this.listeners.busy?.(input !== undefined);
  }

  private receive(reply: Reply<K>): void {
    const job = this.running;
    // The worker starts on the next job while the page draws this one.
    if (!('progress' in reply)) this.sendNext();
    if (!job?.isWanted) return;
    if ('progress' in reply) this.listeners.progress?.(reply.progress);
    else if ('error' in reply) this.listeners.failed(reply.error);
    else this.listeners.done(reply.output, job.input);
  }
}
