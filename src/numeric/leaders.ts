/** The few highest scores of a stream, best first. Only a score above `cutoff` may be offered. */
export class Leaders {
  cutoff: number;
  readonly entries: { id: number; score: number }[] = [];
  private readonly size: number;

  constructor(size: number, cutoff: number) {
    this.size = size;
    this.cutoff = cutoff;
  }

  offer(id: number, score: number): void {
    const { entries } = this;
    let at = Math.min(entries.length, this.size - 1);
    for (; at > 0 && entries[at - 1].score < score; at--) entries[at] = entries[at - 1];
    entries[at] = { id, score };
    if (entries.length === this.size) this.cutoff = entries[this.size - 1].score;
  }
}
