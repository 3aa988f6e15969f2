import { Fraction } from "./fraction.js";
import type { Piece } from "./pieces.js";

export interface Segment {
  slope: Fraction;
  length: Fraction | undefined;
}

/** Each good's segments, if every minimum in the piece depends on one good only. */
export function segmentsOf({ slopes, minima }: Piece): Segment[][] | undefined {
  const byGood = slopes.map((slope): Line[] => [{ slope, intercept: new Fraction(0) }]);
  for (const branches of minima) {
    const [good = 0, another] = new Set(goodsIn(branches));
    if (another !== undefined) return undefined;
    byGood[good] = added(byGood[good], linesOf(branches, good));
  }
  return byGood.map((lines) => {
    const starts = lines.map((line, k) => (k > 0 ? crossing(lines[k - 1], line) : new Fraction(0)));
    return lines.map(({ slope }, k) => ({ slope, length: starts[k + 1]?.sub(starts[k]) }));
  });
}

/** A concave function of one amount is the least of some lines, kept in order of falling slope. */
interface Line {
  slope: Fraction;
  intercept: Fraction;
}

function goodsIn(pieces: Piece[]): number[] {
  return pieces.flatMap(({ slopes, minima }) => [
    ...slopes.flatMap(({ n }, good) => (n > 0n ? good : [])),
    ...minima.flatMap(goodsIn),
  ]);
}

function linesOf(pieces: Piece[], good: number): Line[] {
  return lowerEnvelope(
    pieces.flatMap(({ slopes, intercept, minima }) =>
      minima.reduce(
        (lines, branches) => added(lines, linesOf(branches, good)),
        [{ slope: slopes[good], intercept }],
      ),
    ),
  );
}

/** The sum of two functions, which bends wherever either does. */
function added(a: Line[], b: Line[]): Line[] {
  const lines: Line[] = [];
  for (let [i, k] = [0, 0]; ; ) {
    lines.push({
      slope: a[i].slope.add(b[k].slope),
      intercept: a[i].intercept.add(b[k].intercept),
    });
    const endOfA = a[i + 1] && crossing(a[i], a[i + 1]);
    const endOfB = b[k + 1] && crossing(b[k], b[k + 1]);
    if (!endOfA && !endOfB) return lowerEnvelope(lines);
    if (endOfA && (!endOfB || endOfA.lt(endOfB))) i++;
    else k++;
  }
}

/** The lines that are lowest on some stretch of the non-negative amounts. */
function lowerEnvelope(lines: Line[]): Line[] {
  const kept: Line[] = [];
  // Of two parallel lines the higher comes first, and the lower then removes it.
  for (const line of lines.sort(
    (a, b) => b.slope.compare(a.slope) || b.intercept.compare(a.intercept),
  )) {
    while (kept.length > 0 && isHidden(kept, line)) kept.pop();
    kept.push(line);
  }
  return kept;
}

/** Whether a flatter line passes below the last one before that has become the lowest. */
function isHidden(kept: Line[], flatter: Line): boolean {
  const [last, before] = [kept[kept.length - 1], kept[kept.length - 2]];
  if (flatter.intercept.lte(last.intercept)) return true;
  return before !== undefined && crossing(last, flatter).lte(crossing(before, last));
}

function crossing(steeper: Line, flatter: Line): Fraction {
  return flatter.intercept.sub(steeper.intercept).div(steeper.slope.sub(flatter.slope));
}
