/** Adds up the timed stretches of a run, between which its models are checked. It is also the run's stop signal. */
export class Stopwatch {
  cpu = 0;
  wall = 0;
  private since?: number;

  constructor(
    private readonly timeout: number,
    private readonly signal: AbortSignal,
  ) {}

  get aborted(): boolean {
    const running = this.since === undefined ? 0 : (performance.now() - this.since) / 1000;
    return this.signal.aborted || this.wall + running > this.timeout;
  }

  async time<T>(work: () => Promise<T>): Promise<T> {
    const before = process.cpuUsage();
    const started = performance.now();
    this.since = started;
    try {
      return await work();
    } finally {
      const { user, system } = process.cpuUsage(before);
      this.cpu += (user + system) / 1e6;
      this.wall += (performance.now() - started) / 1000;
      this.since = undefined;
    }
  }
}
