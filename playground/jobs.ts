import type { Answer, Request, Task } from "./tasks.js";

/** The bundle of worker.ts, which the build puts here. */
declare const WORKER_SOURCE: string;
const WORKER_ADDRESS = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
/** Work that is no longer wanted may run this long. Ending it costs a new worker's start. */
const PATIENCE_MS = 1000;

/** A question that the page asks again whenever the state changes, and its latest answer. */
export class Job<T extends Task = Task> {
  answer: Answer<T> = {};
  /** The requests that are wanted and that were last answered, as JSON. */
  wanted: string | undefined;
  answered: string | undefined;

  get isPending(): boolean {
    return this.wanted !== this.answered;
  }

  /** `undefined` withdraws the question. */
  ask(request: Request<T> | undefined): void {
    this.wanted = JSON.stringify(request);
    if (!request) this.forget();
  }

  forget(): void {
    this.answer = {};
    this.answered = undefined;
  }
}

/** A worker that takes its jobs in order of priority, and only ever the latest form of each. */
export class Lane {
  private readonly jobs: Job[];
  private readonly onAnswer: () => void;
  private worker = this.start();
  private running: { job: Job; request: string; since: number } | undefined;
  private review: ReturnType<typeof setTimeout> | undefined;

  constructor(jobs: Job[], onAnswer: () => void) {
    this.jobs = jobs;
    this.onAnswer = onAnswer;
  }

  /** Starts the next job, unless one is running that is still wanted or may soon end. */
  advance(): void {
    const { running } = this;
    clearTimeout(this.review);
    if (running) {
      if (running.request === running.job.wanted) return;
      const wait = running.since + PATIENCE_MS - performance.now();
      if (wait > 0) {
        this.review = setTimeout(() => this.advance(), wait);
        return;
      }
      this.worker.terminate();
      this.worker = this.start();
    }
    const job = this.jobs.find(({ isPending }) => isPending);
    this.running = job && { job, request: job.wanted as string, since: performance.now() };
    if (this.running) this.worker.postMessage(JSON.parse(this.running.request));
  }

  private start(): Worker {
    const worker = new Worker(WORKER_ADDRESS);
    worker.onmessage = ({ data }) => this.receive(data);
    worker.onerror = ({ message = "The page could not start its worker." }) =>
      this.receive({ fault: { path: "", problem: message } });
    return worker;
  }

  /** A late answer is still nearer the truth than the one before it, so it is shown meanwhile. */
  private receive(answer: Answer): void {
    const { running } = this;
    if (running?.job.wanted) Object.assign(running.job, { answer, answered: running.request });
    this.running = undefined;
    this.advance();
    this.onAnswer();
  }
}
