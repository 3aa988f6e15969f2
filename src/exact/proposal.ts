import { Instance } from "../expenditure/instance.js";
import { InputError } from "../input/error.js";
import { buildUtility } from "../json/parse-economy.js";
import type { UtilityData } from "../json/schema.js";
import { minimax } from "../numeric/minimax.js";
import { dot, type Vector } from "../numeric/vector.js";
import { SavingsScan } from "../tester/savings-scan.js";
import { Fraction } from "./fraction.js";
import type { ExactInstance } from "./instance.js";
import { toFloat, toIntegers } from "./rational.js";

/** Finer than the tester's default, to tell the deciding rows from those that nearly decide. */
const TOLERANCE = 1e-11;
/** A row with less weight than this is the barrier's residue. */
const RESIDUE = 1e-6;
const MOST_STEPS = 1000;
/** Prices are guessed to be the simplest fractions this close, as a share of the largest. */
const PRICE_ERROR = 1e-8;

/** A consumer's cheapest trade at some prices, their budget gap of one sign, or the best prices. */
export type Candidate =
  { consumer: number; prices: bigint[] } | { consumer: number; sign: number } | { guess: bigint[] };

/** What the floating-point search takes to decide the answer. Nothing rests on its being right. */
export function propose({
  agents,
  goodNames,
  numeraire,
  leftover,
  deadline,
}: ExactInstance): Candidate[] {
  try {
    const consumers = agents.map(({ data, endowment }) => {
      deadline.enforce();
      const utility = buildUtility(
        rounded(data) as UtilityData<number>,
        goodNames ?? numeraire.length,
      );
      return { utility, endowment: endowment.map(toFloat) };
    });
    const allocation = agents.map(({ bundle }) => bundle.map(toFloat));
    const freeDisposal = leftover.some(({ n }) => n > 0n);
    const options = { numeraire: numeraire.map(toFloat), freeDisposal };
    const instance = new Instance({ consumers }, allocation, options, deadline);

    const { supply } = instance.market;
    const scan = new SavingsScan(instance);
    const { model, point } = minimax({
      normal: instance.numeraire,
      start: supply.map((total) => 1 / total),
      floor: 0,
      survey: (prices, threshold) => scan.survey(prices, threshold),
      tolerance: (prices) => TOLERANCE * dot(prices, supply),
      stop: ({ steps }) => steps >= MOST_STEPS || deadline.reached() !== undefined,
    });
    model.prune(2 * supply.length);
    const rows = model.rows
      .filter(({ weight }) => weight > RESIDUE)
      .flatMap(({ tangent: { source } }) => ("leftover" in source ? [] : [source]))
      .map((source) =>
        "sign" in source
          ? source
          : { consumer: source.consumer, prices: wholePrices(source.prices ?? []) },
      );
    return [...rows, { guess: simplePrices(point) }];
  } catch (error) {
    // The numbers are beyond floating point, and exact pivoting has to do it all.
    if (error instanceof InputError) return [];
    throw error;
  }
}

function rounded(data: unknown): unknown {
  if (data instanceof Fraction) return toFloat(data);
  if (Array.isArray(data)) return data.map(rounded);
  if (typeof data !== "object" || data === null) return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, rounded(value)]));
}

function wholePrices(prices: Vector): bigint[] {
  const largest = Math.max(...Array.from(prices));
  return Array.from(prices, (price) => BigInt(Math.ceil((price / largest) * 2 ** 100) || 1));
}

function simplePrices(prices: number[]): bigint[] {
  const largest = Math.max(...prices);
  const shares = prices.map(
    (price) => new Fraction(BigInt(Math.round((price / largest || 0) * 2 ** 53)), 2n ** 53n),
  );
  return toIntegers(shares.map((share) => share.simplify(PRICE_ERROR))).numerators;
}
