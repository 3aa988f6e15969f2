import { minimize } from "../../src/ellipsoid/index.js";
import { times } from "../random.js";

/** Every way to take up to `replicas` copies of each of `types`, smallest first. */
export function allCoalitions(types, replicas) {
  return times((replicas + 1) ** types, (code) =>
    times(types, (i) => Math.floor(code / (replicas + 1) ** i) % (replicas + 1)),
  )
    .slice(1)
    .sort((a, b) => sizeOf(a) - sizeOf(b));
}

export const sizeOf = (copies) => copies.reduce((size, count) => size + count);

/**
 * The most that the worst-off member of a coalition can gain, in utility. It shares nothing with
 * `testCore`: the ellipsoid method searches over the members' shares of each good, with no prices.
 */
export function bestGain({ consumers }, allocation, copies) {
  const members = copies.flatMap((count, i) => (count > 0 ? [i] : []));
  const owned = allocation[0].map((_, j) =>
    members.reduce((total, i) => total + copies[i] * consumers[i].endowment[j], 0),
  );
  const goods = owned.length;
  const size = members.length * goods;
  const separate = (shares) => {
    const negative = shares.findIndex((share) => share <= 0);
    if (negative >= 0) return { normal: times(size, (k) => -(k === negative)), offset: 0 };
    const over = owned.findIndex(
      (_, j) => sizeOf(members.map((_, m) => shares[m * goods + j])) > 1,
    );
    return over < 0 ? undefined : { normal: times(size, (k) => +(k % goods === over)), offset: 1 };
  };
  const worstLoss = (shares) => {
    const losses = members.map((i, m) => {
      const { utility } = consumers[i];
      const units = owned.map((amount) => amount / copies[i]);
      const bundle = units.map((unit, j) => unit * shares[m * goods + j]);
      const slopes = utility.gradient(bundle);
      const scale = Math.abs(utility.value(allocation[i])) || 1;
      const slope = (j) => (units[j] > 0 ? (-slopes[j] * units[j]) / scale : 0);
      return {
        value: (utility.value(allocation[i]) - utility.value(bundle)) / scale,
        gradient: times(size, (k) => (Math.floor(k / goods) === m ? slope(k % goods) : 0)),
      };
    });
    return losses.reduce((worst, loss) => (loss.value > worst.value ? loss : worst));
  };
  const box = { center: times(size, () => 0.5), radius: Math.sqrt(size), separate };
  return -minimize(worstLoss, box).value;
}
