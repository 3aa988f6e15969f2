import type { DemandModel, Situation } from "./model.js";

/** A consumer's own conditions are solved once Newton's step is this small. */
const CENTRED = 0.03;
const MOST_STEPS = 200;
/** After a full step, the barrier falls by this factor. */
const FALL = 5;
/** A step takes an unknown at most this share of the way to zero. */
const TO_BOUNDARY = 0.9;

/**
 * Solves one consumer's conditions at fixed prices, which is a convex problem, by lowering the
 * barrier to that of the situation. `changes` is scratch space, as long as the situation's values.
 */
export function centre(model: DemandModel, goal: Situation, changes: Float64Array): void {
  if (!model.start) return;
  const { values, prices, barrier, at } = goal;
  const situation = { ...goal, barrier: Math.max(1, barrier) };
  const shock = {
    prices: new Float64Array(prices.length),
    barrier: 0,
    income: 0,
    repair: 1,
    changes,
  };
  const unused = new Float64Array(prices.length);
  const end = at + model.unknowns;
  model.start(situation);
  for (let step = 0; step < MOST_STEPS; step++) {
    model.evaluate(situation);
    model.respond(situation, shock, unused);
    let [fall, size] = [0, 0];
    for (let k = at; k < end; k++) {
      fall = Math.max(fall, -changes[k]);
      size = Math.max(size, Math.abs(changes[k]));
    }
    const length = Math.min(1, TO_BOUNDARY / fall);
    for (let k = at; k < end; k++) values[k] *= 1 + length * changes[k];
    if (situation.barrier === barrier && size < CENTRED) return;
    if (length === 1) situation.barrier = Math.max(barrier, situation.barrier / FALL);
  }
}

/** A model's demand at fixed prices and a fixed barrier. */
export function demandOf(
  model: DemandModel,
  prices: number[],
  income: number,
  barrier: number,
): Float64Array {
  const packed = new Float64Array(prices);
  const values = new Float64Array(model.unknowns);
  const situation = {
    prices: packed,
    logPrices: packed.map(Math.log),
    income,
    barrier,
    values,
    at: 0,
  };
  const bundle = new Float64Array(prices.length);
  centre(model, situation, values.slice());
  model.evaluate(situation);
  model.addBundle(situation, bundle);
  return bundle;
}
