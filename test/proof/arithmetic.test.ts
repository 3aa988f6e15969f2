import Decimal from "decimal.js";
import { describe, expect, it } from "vitest";
import { functionsOf } from "../../src/proof/kernel/decide.js";
import { FLOATS, FloatInterval } from "../../src/proof/kernel/floats.js";
import { FRACTIONS } from "../../src/proof/kernel/fractions.js";
import { Imprecise } from "../../src/proof/kernel/real.js";
import { seeded } from "../random.js";

/** Five digits past what floating-point intervals resolve. More would only cost time. */
const Near = Decimal.clone({ precision: 21 });
const Far = Decimal.clone({ precision: 75 });

/** A float's own value, not the decimal that it prints as. Next to 1, a logarithm needs it all. */
const ofFloat = (x) => new Near(x.toExponential(59));
const ofRatio = ({ n, d }) => new Far(String(n)).div(String(d));
const point = (x) => new FloatInterval(x, x);

/** Any positive float: subnormal, huge, next to 1 or to a power of 2, or ordinary. */
function positive(random) {
  const kind = random.integer(0, 9);
  if (kind === 0) return Number.MIN_VALUE * Math.ceil(2 ** random.between(0, 52));
  if (kind === 1) return Number.MAX_VALUE * random.between(1e-9, 0.999);
  if (kind === 2) return 1 + random.pick([-1, 1]) * 2 ** random.between(-53, -1);
  if (kind === 3)
    return 2 ** (random.integer(-2000, 2000) / 2) * (1 + random.integer(-2, 2) * 2 ** -52);
  return 10 ** random.between(...(kind < 7 ? [-307, 308] : [-2, 2]));
}

const signed = (random, size) => random.pick([-1, 1]) * size;

/** The first cases whose reference value is outside the interval, or whose interval is wide. */
function faultsOf(count, seed, draw) {
  const random = seeded(seed);
  const faults = [];
  for (let k = 0; k < count; k++) {
    const [label, { lower, upper }, truth, width] = draw(random);
    const isInside = truth.gte(ofFloat(lower)) && truth.lte(ofFloat(upper));
    if (!isInside) faults.push(`missed at ${label}`);
    if (upper - lower > width * Math.abs(upper) + 1e-320) faults.push(`wide at ${label}`);
  }
  return faults.slice(0, 5);
}

describe("floating-point intervals, on 100,000 arguments", () => {
  const functions = functionsOf(FLOATS);

  it("enclose the logarithm", () => {
    const faults = faultsOf(30_000, 1, (random) => {
      const x = positive(random);
      return [x, functions.log(point(x)), ofFloat(x).ln(), 3e-14];
    });
    expect(faults).toEqual([]);
  }, 60_000);

  it("enclose the exponential", () => {
    const faults = faultsOf(50_000, 2, (random) => {
      const tiny = signed(random, Math.min(positive(random), random.next()));
      const x = random.pick([tiny, random.between(-760, 709), random.between(-3, 3)]);
      return [x, functions.exp(point(x)), ofFloat(x).exp(), 1e-14 * (1 + Math.abs(x))];
    });
    expect(faults).toEqual([]);
  }, 60_000);

  it("enclose powers", () => {
    const faults = faultsOf(20_000, 3, (random) => {
      const x = positive(random);
      const y = random.between(-1, 1) * Math.min(50, 700 / Math.abs(Math.log(x)));
      return [[x, y], functions.power(point(x), point(y)), ofFloat(x).pow(ofFloat(y)), 1e-10];
    });
    expect(faults).toEqual([]);
  }, 60_000);

  it("enclose sums, products and quotients of decimals, down into the subnormal range", () => {
    const faults = faultsOf(20_000, 4, (random) => {
      const [a, b] = [1, 2].map(() =>
        `${random.between(-9, 9)}e${random.integer(-165, 140)}`.replace(/e.*e/, "e"),
      );
      const [ours, theirs] = random.pick([
        ["plus", "plus"],
        ["minus", "minus"],
        ["times", "times"],
        ["over", "div"],
      ]);
      return [[a, ours, b], FLOATS.of(a)[ours](FLOATS.of(b)), new Far(a)[theirs](b), 1e-9];
    });
    expect(faults).toEqual([]);
  });

  it("give up, and never guess, where a result is beyond them", () => {
    expect(() => functions.exp(point(710))).toThrow(Imprecise);
    expect(() => functions.log(new FloatInterval(0, 1))).toThrow(Imprecise);
    expect(() => functions.exp(new FloatInterval(-5, 5))).toThrow(Imprecise);
    expect(() => FLOATS.one.over(new FloatInterval(-1, 1))).toThrow(Imprecise);
    expect(() => FLOATS.of("1e400")).toThrow(Imprecise);
    expect(() => FLOATS.of("1e-400").isPositive()).toThrow(Imprecise);
    expect(() => FLOATS.of(0.1).plus(FLOATS.of(0.2)).minus(FLOATS.of(0.3)).isPositive()).toThrow(
      Imprecise,
    );
    expect(functions.exp(point(-1e300)).upper).toBeGreaterThan(0);
  });
});

describe("intervals of fractions", () => {
  const { of } = FRACTIONS;
  const functions = functionsOf(FRACTIONS);
  const signOf = (x) => Number(x.isPositive()) - Number(x.isNegative());

  it("enclose exp, log and powers to 50 digits, far beyond floating point's range", () => {
    const random = seeded(5);
    for (let k = 0; k < 60; k++) {
      const x = `${random.between(1, 9)}e${random.pick([0, -1, random.integer(-900, 900)])}`;
      const y = random.between(-3, 3);
      const z = random.between(-1, 1) * random.pick([1e-30, 1, 9000]);
      for (const [{ lower, upper }, truth] of [
        [functions.log(of(x)), new Far(x).ln()],
        [functions.exp(of(z)), new Far(z).exp()],
        [functions.power(of(x), of(y)), new Far(x).pow(y)],
      ]) {
        expect(ofRatio(lower).lte(truth) && ofRatio(upper).gte(truth), `${[x, y, z]}`).toBe(true);
        expect(ofRatio(upper).minus(ofRatio(lower)).div(truth).abs().toNumber()).toBeLessThan(
          1e-50,
        );
      }
    }
  });

  it("decide rational ties", () => {
    expect(signOf(of(0.1).plus(of(0.2)).minus(of(0.3)))).toBe(0);
    expect(signOf(of("1/3").times(of(3)).minus(of(1)))).toBe(0);
    expect(signOf(of("1/-3").plus(of("0.3333333333333333333333333333333333333333")))).toBe(-1);
    expect(signOf(functions.power(of("8/27"), of("-2/3")).minus(of(2.25)))).toBe(0);
    expect(signOf(functions.log(of(1)))).toBe(0);
    expect(signOf(functions.exp(of(0)).minus(of(1)))).toBe(0);
  });

  it("leave an irrational tie open", () => {
    const root = functions.power(of(2), of(0.5));
    expect(() => root.times(root).minus(of(2)).isPositive()).toThrow(Imprecise);
  });

  it("round to decimals outward", () => {
    expect([of("2/3").roundedDown(2), of("2/3").roundedUp(2)]).toEqual([0.66, 0.67]);
    expect([of("-2/3").roundedDown(2), of("-2/3").roundedUp(2)]).toEqual([-0.67, -0.66]);
    expect([of(1e-9).roundedUp(2), of(0.999).roundedUp(2), of(0).roundedUp(2)]).toEqual([
      1e-9, 1, 0,
    ]);
    expect(of("1e-400/3").roundedUp(1)).toBe("4e-401");
  });
});
