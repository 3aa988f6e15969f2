import { goodLabel, unownedGood } from "../economy/market.js";
import { notANumeraire } from "../economy/numeraire.js";
import { InputError } from "../input/error.js";
import { isList, readList, readObject } from "../input/read.js";
import { readDocument, under } from "../json/document.js";
import type { ExchangeDocument, UtilityData } from "../json/schema.js";
import { Fraction } from "./fraction.js";
import { type Cover, type Preferences, readAmounts, readPreferences } from "./preferences.js";
import {
  brief,
  type ExactNumber,
  type Integers,
  published,
  readExact,
  toIntegers,
} from "./rational.js";

/** A decimal is offered as a fraction if one with a far smaller denominator is this close to it. */
const NEAR_FRACTION = 1e-9;

export type ExactVector = ArrayLike<ExactNumber>;

export type ExactUtility =
  | { family: "linear"; weights: ExactVector }
  | { family: "leontief"; requirements: ExactVector }
  | { family: "plc"; pieces: readonly { slopes: ExactVector; intercept?: ExactNumber }[] }
  | {
      family: "separablePlc";
      segments: readonly (readonly { slope: ExactNumber; length?: ExactNumber }[])[];
    };

/** An economy document's own plain data. */
export interface ExactEconomy {
  consumers: readonly { name?: string; utility: ExactUtility; endowment: ExactVector }[];
  goods?: readonly string[];
}

export type ExactAllocation = readonly ExactVector[];

export interface ExactCheckOptions {
  /** The bundle worth 1: all ones by default, `"total"`, or a positive amount of each good. */
  numeraire?: "total" | ExactVector;
}

/** A consumer with their allocated bundle. */
export interface Agent {
  data: UtilityData<Fraction>;
  preferences: Preferences;
  endowment: Fraction[];
  bundle: Fraction[];
  level: Fraction;
  satiated: boolean;
  cover: Cover;
  /** The endowment, and the bundle less the endowment, in integers. */
  owned: Integers;
  net: Integers;
}

export interface ExactInstance {
  agents: Agent[];
  numeraire: Fraction[];
}

/**
 * Reads an economy document with every digit kept, from bytes, text or parsed data. Its numbers
 * become fractions.
 */
export function parseEconomyExact(input: unknown): {
  economy: ExactEconomy;
  allocation?: Fraction[][];
} {
  const document = readExchangeDocument(input, (value) => published(readExact(value, "")));
  const { consumers, goods, allocation } = document;
  validate(document);
  const economy = { consumers, ...(goods && { goods }) } as ExactEconomy;
  return { economy, ...(allocation && { allocation }) };
}

/** Makes a rounded allocation add up exactly, by scaling each good to its supply. */
export function rebalanceExact(economy: ExactEconomy, allocation: ExactAllocation): Fraction[][] {
  const { bundles, supply, goods } = readBoth(economy, allocation);
  const totals = sumOfRows(bundles);
  const empty = totals.findIndex(({ n }) => n === 0n);
  if (empty >= 0) {
    const problem = `hands out none of ${goodLabel({ goodNames: goods }, empty)}. Share it out.`;
    throw new InputError("unbalanced", "allocation", problem);
  }
  return bundles.map((bundle) => bundle.map((x, j) => published(x.mul(supply[j]).div(totals[j]))));
}

export function readInstance(
  economy: ExactEconomy,
  allocation: ExactAllocation,
  options: ExactCheckOptions = {},
): ExactInstance {
  readObject(options, "options", ["epsilon", "numeraire", "onProgress"]);
  const { consumers, goods, bundles, supply, preferences } = readBoth(economy, allocation);
  for (const [j, total] of sumOfRows(bundles).entries()) {
    if (total.equals(supply[j])) continue;
    throw new InputError(
      "unbalanced",
      "allocation",
      `hands out ${brief(total)} of ${goodLabel({ goodNames: goods }, j)}, and the consumers own ` +
        `${brief(supply[j])}. It must add up exactly: ` +
        remedyFor([...bundles.map((x) => x[j]), ...consumers.map(({ endowment }) => endowment[j])]),
    );
  }

  const agents = consumers.map(({ utility, endowment }, i) => {
    const level = preferences[i].value(bundles[i]);
    return {
      data: utility,
      preferences: preferences[i],
      endowment,
      bundle: bundles[i],
      level,
      satiated: preferences[i].cap?.equals(level) ?? false,
      cover: preferences[i].cover(level),
      owned: toIntegers(endowment),
      net: toIntegers(bundles[i].map((x, j) => x.sub(endowment[j]))),
    };
  });
  return { agents, numeraire: readNumeraire(options.numeraire, supply) };
}

export function readExactVector(
  vector: ExactVector,
  path: string,
  goods: number,
  mostDigits?: number,
) {
  const entries = Array.from(readList(vector, path, goods), (x, j) =>
    readExact(x, `${path}[${j}]`, mostDigits),
  );
  return readAmounts(entries, path, goods);
}

function readExchangeDocument(input: unknown, readNumber: (value: unknown) => Fraction) {
  const document = readDocument(input, readNumber);
  if (!document.supply) return document;
  throw new InputError("unsupported", "supply", "makes a Fisher market. Give endowments.");
}

function readBoth(economy: ExactEconomy, allocation: ExactAllocation) {
  const data = {
    ...readObject(economy, "economy"),
    allocation: readList(allocation, "allocation"),
  };
  const document = readExchangeDocument(data, (value) => readExact(value, ""));
  return { ...document, ...validate(document), bundles: document.allocation ?? [] };
}

function validate({ consumers, goods: goodNames, allocation }: ExchangeDocument<Fraction>) {
  const goods = readList(
    readList(consumers, "consumers")[0].endowment,
    "consumers[0].endowment",
  ).length;
  if (goodNames) readList(goodNames, "goods", goods);
  const preferences = consumers.map(({ utility, endowment }, i) => {
    readAmounts(endowment, `consumers[${i}].endowment`, goods);
    return under(`consumers[${i}].utility`, () => readPreferences(utility, goods));
  });
  if (allocation) readList(allocation, "allocation", consumers.length);
  for (const [i, bundle] of allocation?.entries() ?? [])
    readAmounts(bundle, `allocation[${i}]`, goods);
  const supply = sumOfRows(consumers.map(({ endowment }) => endowment));
  const unowned = supply.findIndex(({ n }) => n === 0n);
  if (unowned >= 0) throw unownedGood({ goodNames }, unowned);
  return { preferences, supply };
}

function readNumeraire(numeraire: ExactCheckOptions["numeraire"], supply: Fraction[]): Fraction[] {
  const path = "options.numeraire";
  if (numeraire === undefined) return supply.map(() => new Fraction(1));
  if (numeraire === "total") return supply;
  if (!isList(numeraire)) throw notANumeraire(numeraire);
  const bundle = readExactVector(numeraire, path, supply.length);
  const zero = bundle.findIndex(({ n }) => n === 0n);
  if (zero < 0) return bundle;
  throw new InputError("out-of-range", `${path}[${zero}]`, "is 0. Give a positive number.");
}

function sumOfRows(rows: Fraction[][]): Fraction[] {
  return rows.reduce((totals, row) => totals.map((total, j) => total.add(row[j])));
}

/** Names the first amount that looks like a fraction cut short. */
function remedyFor(amounts: Fraction[]): string {
  for (const amount of amounts) {
    const simple = amount.simplify(NEAR_FRACTION);
    if (simple.n > 0n && (100n * simple.d) ** 2n < amount.d) {
      return `write "${simple.toFraction()}" for ${amount.toString(40)}, and so on.`;
    }
  }
  return 'write fractions such as "1/3", or use rebalanceExact, or --rebalance with the command.';
}
