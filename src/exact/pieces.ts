import type { Cover, Preferences } from "./cover.js";
import { Fraction } from "./fraction.js";
import { type Integers, integerDot, least, toIntegers } from "./rational.js";
import { Simplex } from "./simplex.js";

/** slopes·x + intercept, plus the least piece of each list in `minima`. */
export interface Piece {
  slopes: Fraction[];
  intercept: Fraction;
  minima: Piece[][];
}

/** The least of some pieces. The cheapest bundle is found by the simplex method. */
export function leastOf(pieces: Piece[]): Preferences {
  const heightAt = heightOfLeast(pieces);
  return {
    value: (bundle) => heightAt(toIntegers([...bundle, new Fraction(1)])),
    cap: (available) => capOfLeast(pieces, available),
    cover: (level) => coverOf(pieces, level),
  };
}

/** A function of a bundle with a 1 after it, in integers. */
function heightOfLeast(pieces: Piece[]): (point: Integers) => Fraction {
  const heights = pieces.map(({ slopes, intercept, minima }) => {
    const { numerators, denominator } = toIntegers([...slopes, intercept]);
    const inner = minima.map(heightOfLeast);
    return (point: Integers) =>
      inner.reduce(
        (total, heightAt) => total.add(heightAt(point)),
        new Fraction(integerDot(numerators, point.numerators), denominator * point.denominator),
      );
  });
  return (point) => least(heights.map((heightAt) => heightAt(point)));
}

function capOfLeast(pieces: Piece[], available: (good: number) => boolean): Fraction | undefined {
  const caps = pieces.flatMap(({ slopes, intercept, minima }) => {
    if (slopes.some(({ n }, good) => n > 0n && available(good))) return [];
    let total: Fraction | undefined = intercept;
    for (const branches of minima) total = total && capOfLeast(branches, available)?.add(total);
    return total ?? [];
  });
  return caps.length > 0 ? least(caps) : undefined;
}

export function valueOfNothing(pieces: Piece[]): Fraction {
  return capOfLeast(pieces, () => false) as Fraction;
}

/**
 * Each inner minimum is an activity that costs nothing: its rise from the empty bundle, which none
 * of its branches may fall short of. So the program has one row for each piece, however they nest.
 */
function coverOf(pieces: Piece[], level: Fraction): Cover {
  const goodOf: Cover["goodOf"] = pieces[0].slopes.map((_, good) => good);
  const rows: Cover["rows"] = [];

  function addRow(piece: Piece, floor: Fraction, rise?: number): void {
    const shortfall = floor.sub(valueOfNothing([piece]));
    const { numerators, denominator } = toIntegers([shortfall, ...piece.slopes]);
    const [need, ...slopes] = numerators;
    const terms = [...slopes.entries()].filter(([, slope]) => slope > 0n);
    if (rise !== undefined) terms.push([rise, -denominator]);
    rows.push({ terms, need });
    for (const branches of piece.minima) {
      const activity = goodOf.push(undefined) - 1;
      terms.push([activity, denominator]);
      const start = valueOfNothing(branches);
      for (const branch of branches) addRow(branch, start, activity);
    }
  }
  for (const piece of pieces) addRow(piece, level);

  return {
    goodOf,
    rows,
    propose(prices, deadline) {
      // The dual program starts feasible, and its own multipliers are the amounts.
      const columns = goodOf.map(() => rows.map(() => 0n));
      for (const [k, { terms }] of rows.entries()) {
        for (const [activity, coefficient] of terms) columns[activity][k] = coefficient;
      }
      const needs = rows.map(({ need }) => need);
      const dual = new Simplex(needs, deadline);
      for (const [activity, good] of goodOf.entries()) {
        dual.add(columns[activity], good === undefined ? 0n : prices[good]);
      }
      dual.solve();
      const denominator = dual.determinant;
      return { amounts: dual.multipliers(), multipliers: dual.solution(), denominator };
    },
  };
}
