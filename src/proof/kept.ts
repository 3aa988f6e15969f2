import type { Instance } from "../expenditure/instance.js";
import { familyBehind } from "../formula/family.js";
import type { Vector } from "../numeric/vector.js";
import { type BuiltIn, KEPT } from "../utilities/utility.js";
import { writeFraction } from "./exactly.js";
import { holds } from "./holds.js";
import type { Economy } from "./kernel/economy.js";
import type { KeptEvidence } from "./kernel/format.js";
import { FRACTIONS } from "./kernel/fractions.js";
import { attempt, type Written } from "./kernel/real.js";
import { compare } from "./kernel/written.js";
import { LidFinder } from "./lid.js";
import { fractionNear, summitNear } from "./summit.js";

/** An amount this close to a simple fraction, relative to the largest, is tried as that fraction. */
const NEARLY = 1e-10;
/** A fraction of more characters than this is no summit, but a step towards one. */
const LONGEST = 1000;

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
    const { satiated } = instance.contour(consumer);
    const bundle = exactest(economy, consumer, rounded, floats, satiated);
    const entry = { consumer, bundle };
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

/** The best of a rounded bundle and some bundles of fractions beside it. */
function exactest(
  economy: Economy,
  consumer: number,
  rounded: Written[],
  floats: number[],
  satiated: boolean,
) {
  const written = economy.allocation[consumer];
  const tolerance = NEARLY * Math.max(...floats);
  const summit = satiated
    ? attempt(() => summitNear(economy.preferences(consumer, FRACTIONS), floats))
    : undefined;
  const simple = rounded.map((amount, j) =>
    amount === written[j] ? amount : writeFraction(fractionNear(floats[j], tolerance)),
  );
  const serves = (bundle: Written[], rival: Written[]) =>
    bundle.every(
      (amount, j) => String(amount).length <= LONGEST && compare(amount, written[j]) <= 0,
    ) &&
    holds((numbers) => {
      const preferences = economy.preferences(consumer, numbers);
      const [level, least] = [bundle, rival].map((at) => preferences.levelOf(at.map(numbers.of)));
      return !!level && !(least && level.minus(least).isNegative());
    });
  const candidates = summit ? [simple, summit.map(writeFraction)] : [simple];
  return candidates.reduce((best, bundle) => (serves(bundle, best) ? bundle : best), rounded);
}
