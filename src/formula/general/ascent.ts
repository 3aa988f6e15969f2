import type { Preferences } from "../../expression/tree.js";
import { sum } from "../../numeric/vector.js";
import { bindingNeeds, flatSum, goodsOf, type Level, valueAt } from "../level.js";
import { followBarrier } from "./barrier.js";
import { FREE, Iterate, TOLERANCE } from "./iterate.js";
import { Program } from "./program.js";
import { settleAtTips } from "./tips.js";

/** The search is over a range of levels of at least this share of their size. */
const LEAST_RANGE = 1e-6;
/** A range this many times the sizes of the level's parts hides their digits, and is narrowed. */
const TOO_WIDE = 100;
const MOST_PASSES = 5;
/** A search has failed if it leaves this share of those sizes open, beyond the first range's rounding. */
const MOST_DOUBT = 1e-5;
/** A need holds by this share of its size, so that it also holds of the decimals that print. */
const CLEARANCE = 2 ** -49;
/** An amount within this share of its limit is at the limit. */
const AT_LIMIT = 2 ** -48;

/** A bundle, with its level, and by how much another's could be higher: `Infinity` if unknown. */
interface Top {
  best: number[];
  level: number;
  doubt: number;
}

/**
 * The bundle up to `box` with the highest level, given one that is strictly `inside` the box and the
 * consumption set. It is found as a least cost: the goods are free, and the consumer pays for
 * whatever the level lacks of a target that is out of reach.
 */
export function ascend(preferences: Preferences<number>, box: number[], inside: number[]): Top {
  const program = withLack(preferences, box);
  const goods = program.used.filter((j) => j < box.length);
  const iterate = Object.assign(new Iterate(program), { isBoxed: true, reach: [...box, Infinity] });
  const { point, multipliers, slopes } = iterate;
  const levelAt = (bundle: number[]) => program.level([...bundle, 0]);

  function search(guess: number[], start: number[], ceiling: number): Top {
    const range = ceiling - levelAt(start) + LEAST_RANGE * Math.abs(ceiling);
    iterate.target = ceiling + range;
    iterate.prices = [...box.map((limit) => (FREE * range) / limit), 1];
    const settlesFrom = (from: number[]) => {
      Object.assign(point, [...from, iterate.target - levelAt(from)]);
      multipliers.fill(0)[0] = 1;
      return settleAtTips(iterate, true);
    };
    const isSettled = settlesFrom(guess) || settlesFrom(start);
    const least = isSettled
      ? iterate.spent - iterate.gap - iterate.ratio * iterate.noise
      : followBarrier(iterate, [...start, 3 * range]);
    const found = inside.slice();
    for (const j of goods)
      found[j] = point[j] < box[j] * (1 - AT_LIMIT) ? Math.max(0, point[j]) : box[j];
    const best = withinNeeds(found, inside, box, preferences.needs);
    const level = levelAt(best);
    return { best, level, doubt: Math.max(0, iterate.target - least - level) };
  }

  iterate.survey([...inside, 0]);
  const rise = sum(
    goods.map((j) => Math.max(slopes[j] * (box[j] - inside[j]), -slopes[j] * inside[j])),
  );
  if (rise === 0) return { best: inside, level: levelAt(inside), doubt: 0 };
  let top = search(box, inside, levelAt(inside) + rise);
  const sizeOf = ({ best, level }: Top) => iterate.survey([...best, 0]) ?? Math.abs(level);
  for (let [pass, range, start] = [1, rise, inside]; pass < MOST_PASSES; pass++) {
    const narrower = sizeOf(top) + top.doubt;
    if (!(range > TOO_WIDE * narrower)) break;
    [start, range] = [between(top.best, start, narrower / range), narrower];
    const next = search(top.best, start, top.level + narrower);
    if (!(next.doubt < top.doubt)) break;
    top = next;
  }
  return top.doubt <= MOST_DOUBT * sizeOf(top) + TOLERANCE * rise
    ? top
    : { ...top, doubt: Infinity };
}

/** The program with one more good, which adds to the level, and with the box as needs. */
function withLack({ level, needs }: Preferences<number>, box: number[]): Program {
  const lack: Level = { kind: "good", index: box.length };
  const terms = [level, lack].map((of) => ({ weight: 1, of }));
  const limits = goodsOf([level, ...needs]).map((index) =>
    flatSum([{ weight: 1, of: { kind: "minus", index } }], box[index]),
  );
  return new Program(box.length + 1, {
    level: flatSum(terms, 0),
    needs: [...bindingNeeds({ level, needs }), ...limits],
  });
}

/** Rounding may leave a bundle on the wrong side of a need, so it is moved a little inside. */
function withinNeeds(bundle: number[], inside: number[], box: number[], needs: Level[]): number[] {
  const at = (need: Level, point: number[]) => valueAt(need, (j) => point[j]);
  const margins = needs.map((need) => {
    const values = [inside, box, box.map(() => 0)].map((point) => Math.abs(at(need, point)));
    return Math.min(CLEARANCE * Math.max(...values.filter(Number.isFinite)), values[0] / 2);
  });
  let moved = bundle;
  for (let share = Number.EPSILON; share <= 1; share *= 4) {
    if (needs.every((need, k) => at(need, moved) >= margins[k])) break;
    moved = between(bundle, inside, share);
  }
  return moved;
}

/** The point a share of the way from one bundle to another. */
export function between(from: number[], to: number[], share: number): number[] {
  return from.map((amount, j) => amount + share * (to[j] - amount));
}
