/** Brackets this narrow, relative to their position, are as good as a point. */
const RESOLUTION = 2 ** -46;
const MOST_STEPS = 200;

/** Where a rising function crosses zero: it is negative at `below` and not at `above`. */
interface Crossing {
  /** 0 if the function is not negative even at the least argument. */
  below: number;
  /** `Infinity` if the function is still negative at the greatest argument. */
  above: number;
}

/**
 * Brackets the crossing of a non-decreasing function on [least, greatest], starting from a positive
 * guess. Values may be infinite. It uses secants, and bisects whenever they fail to halve the step.
 * With `stopAtZero`, the first exact zero ends the search.
 */
export function findCrossing(
  rising: (at: number) => number,
  guess: number,
  least: number,
  greatest: number,
  stopAtZero = false,
): Crossing {
  let below = 0;
  let above = Infinity;
  let at = Math.min(Math.max(guess, least), greatest);
  let previous = Number.NaN;
  let previousValue = Number.NaN;
  let stride = 1e-3;
  let [lastMove, olderMove] = [Infinity, Infinity];

  for (let step = 0; step < MOST_STEPS; step++) {
    const value = rising(at);
    if (value < 0) below = at;
    else above = at;
    if (stopAtZero && value === 0) break;
    if (above - below <= RESOLUTION * below || above <= least || below >= greatest) break;

    // The nudge carries an exact secant just past the root, which closes the bracket.
    const direction = value < 0 ? 1 : -1;
    const secant = (value * (previous - at)) / (value - previousValue);
    let next = at + secant + direction * at * (RESOLUTION / 4);
    if (!(next > below && next < above && Math.abs(secant) <= olderMove / 2)) {
      if (below === 0 || above === Infinity) {
        next = at * Math.exp(direction * stride);
        stride = Math.max(2 * stride, 0.5);
      } else next = Math.sqrt(below) * Math.sqrt(above);
    }
    next = Math.min(Math.max(next, least), greatest);
    [lastMove, olderMove] = [Math.abs(next - at), lastMove];
    previous = at;
    previousValue = value;
    at = next;
  }
  return { below, above };
}
