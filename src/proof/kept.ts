import { Fraction } from "../exact/fraction.js";
import { toFloat } from "../exact/rational.js";
import type { Instance } from "../expenditure/instance.js";
import { familyBehind } from "../formula/family.js";
import type { Vector } from "../numeric/vector.js";
import { type BuiltIn, KEPT } from "../utilities/utility.js";
import { parseFraction, writeFraction } from "./exactly.js";
import { holds } from "./holds.js";
import type { Economy } from "./kernel/economy.js";
import type { KeptEvidence } from "./kernel/format.js";
import { FRACTIONS } from "./kernel/fractions.js";
import { attempt, type Written } from "./kernel/real.js";
import { compare } from "./kernel/written.js";
import { LidFinder } from "./lid.js";

/** An amount this close to a simple fraction, relative to the largest, is tried as that fraction. */
const NEARLY = 1e-10;

/** What a consumer keeps of a bundle. */
export function keptOf({ market }: Instance, consumer: number, bundle: Vector): number[] {
  const solver: BuiltIn = familyBehind(market.consumers[consumer].utility);
  return solver[KEPT]?.(bundle) ?? Array.from(bundle);
}

/** For each consumer who is better off with less than their bundle, the evidence of what it is worth. */
export function keptEvidence(economy: Economy, instance: Instance): KeptEvidence[] {
  return economy.utilities.flatMap(({ falls }, consumer) => {
    if (!falls) return [];
    const [given, written] = [instance.allocation[consumer], economy.allocation[consumer]];
    const floats = keptOf(instance, consumer, given);
    const rounded = floats.map((amount, j) => (amount === given[j] ? written[j] : amount));
    const bundle = simplest(economy, consumer, rounded, floats);
    const entry = { consumer, bundle };
    const { satiated } = instance.contour(consumer);
    const more = attempt(() => boundsOver(economy, entry, floats, satiated));
    const isWhole = bundle.every((amount, j) => amount === written[j]);
    return isWhole && !more ? [] : [{ ...entry, ...more }];
  });
}

/** The planes that bound what the allocated bundle is worth, and those that show satiation. */
function boundsOver(economy: Economy, entry: KeptEvidence, floats: number[], satiated: boolean) {
  const { consumer, bundle } = entry;
  const allocated = economy.allocation[consumer];
  const preferences = economy.keeping([entry]).preferences(consumer, FRACTIONS);
  const finder = new LidFinder(preferences, bundle, floats, allocated);
  const planes = finder.overBox();
  const showsSatiation = (more: Partial<KeptEvidence>) =>
    holds((numbers) =>
      economy
        .keeping([{ ...entry, ...more }])
        .preferences(consumer, numbers)
        .isSatiated(),
    );
  if (!satiated || showsSatiation({ planes })) return planes && { planes };

  // An exact summit is held down beyond the allocated bundle too. Any other must lie well within it.
  const larger = allocated.map(() => 2 * Math.max(...floats) || 1);
  const wider = new LidFinder(preferences, bundle, floats, larger).overBox();
  if (wider && showsSatiation({ planes: wider })) return { planes: wider };
  const faces = allocated.map((_, j) => (preferences.mentions(j) ? finder.overFace(j) : []));
  return { ...(planes && { planes }), ...(faces.every((face) => face !== undefined) && { faces }) };
}

/** A peak or a kink is often at simple fractions, and only exactly there is a consumer satiated. */
function simplest(economy: Economy, consumer: number, rounded: Written[], floats: number[]) {
  const written = economy.allocation[consumer];
  const tolerance = NEARLY * Math.max(...floats);
  const simple = rounded.map((amount, j) =>
    amount === written[j] ? amount : writeFraction(fractionNear(floats[j], tolerance)),
  );
  const isNoWorse = holds((numbers) => {
    const preferences = economy.preferences(consumer, numbers);
    const [level, least] = [simple, rounded].map((at) => preferences.levelOf(at.map(numbers.of)));
    return !!level && !(least && level.minus(least).isNegative());
  });
  return isNoWorse && simple.every((amount, j) => compare(amount, written[j]) <= 0)
    ? simple
    : rounded;
}

/** The first convergent of a number's continued fraction that is within a tolerance. */
function fractionNear(amount: number, tolerance: number): Fraction {
  let { n, d } = parseFraction(amount);
  let [top, bottom, lastTop, lastBottom] = [1n, 0n, 0n, 1n];
  do {
    const whole = n / d;
    [top, bottom, lastTop, lastBottom] = [
      whole * top + lastTop,
      whole * bottom + lastBottom,
      top,
      bottom,
    ];
    [n, d] = [d, n % d];
  } while (d > 0n && Math.abs(toFloat(new Fraction(top, bottom)) - amount) > tolerance);
  return new Fraction(top, bottom);
}
