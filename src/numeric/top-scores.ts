/** The few highest scores of a stream, best first. Only a score above `cutoff` may be offered. */
export class TopScores {
  cutoff: number;
  readonly entries: { id: number; score: number }[] = [];
  private readonly size: number;
  private readonly isCopy: (id: number, other: number) => boolean;

  /** Of ids with one score that are copies of each other, only the first takes a place. */
  constructor(size: number, cutoff: number, isCopy: (id: number, other: number) => boolean) {
    this.isCopy = isCopy;
    this.size = size;
    this.cutoff = cutoff;
  }

  offer(id: number, score: number): void {
    const { entries } = this;
    let at = entries.length;
    while (at > 0 && entries[at - 1].score < score) at--;
    for (let k = at - 1; k >= 0 && entries[k].score === score; k--) {
      if (this.isCopy(id, entries[k].id)) return;
    }
    for (let k = Math.min(entries.length, this.size - 1); k > at; k--) entries[k] = entries[k - 1];
    entries[at] = { id, score };
    if (entries.length === this.size) this.cutoff = entries[this.size - 1].score;
  }
}
