import type { DisposalOptions } from "../economy/allocation.js";
import { goodLabel, unownedGood } from "../economy/market.js";
import type { Deadline } from "../input/deadline.js";
import { InputError } from "../input/error.js";
import { readFlag, readList, readObject } from "../input/read.js";
import { readDocument, under } from "../json/document.js";
import type { DocumentData, FisherDocument } from "../json/schema.js";
import type { Fraction } from "./fraction.js";
import {
  type ExactNumber,
  type ExactVector,
  nonNegative,
  readAmounts,
  readExact,
} from "./numbers.js";
import { readUtility } from "./preferences.js";
import { published } from "./rational.js";

export type ExactUtility =
  | { family: "linear"; weights: ExactVector }
  | { family: "leontief"; requirements: ExactVector }
  | {
      family: "plc";
      pieces: readonly { slopes: ExactVector; intercept?: ExactNumber | undefined }[];
    }
  | {
      family: "separablePlc";
      segments: readonly (readonly { slope: ExactNumber; length?: ExactNumber | undefined }[])[];
    };

/** Every way to give a utility that is piecewise linear. Text is a formula. */
export type AnyExactUtility =
  | ExactUtility
  | { family: "ces"; weights: ExactVector; elasticity: ExactNumber }
  | { family: "ces"; weights: ExactVector; rho: ExactNumber }
  | {
      family: "formula";
      formula: string;
      parameters?: Readonly<Record<string, ExactNumber>> | undefined;
    }
  | string;

/** An economy document's own plain data. */
export interface ExactEconomy<U = ExactUtility> {
  consumers: readonly { name?: string | undefined; utility: U; endowment: ExactVector }[];
  goods?: readonly string[] | undefined;
}

/** A fixed supply, sold to consumers with budgets. Prices and ε are in the budgets' money. */
export interface ExactFisherMarket {
  supply: ExactVector;
  consumers: readonly {
    name?: string | undefined;
    utility: AnyExactUtility;
    budget: ExactNumber;
  }[];
  goods?: readonly string[] | undefined;
}

/** What every exact function takes as its economy. */
export type AnyExactEconomy = ExactEconomy<AnyExactUtility> | ExactFisherMarket;

export type ExactAllocation = readonly ExactVector[];

/**
 * Reads an economy document with every digit kept, from bytes, text or parsed data. Its numbers
 * become fractions. For a document of any kind, write `parseEconomyExact<AnyExactEconomy>(input)`.
 */
export function parseEconomyExact<E extends AnyExactEconomy = ExactEconomy>(
  input: unknown,
): { economy: E; allocation?: Fraction[][] };
// Last, so that `ReturnType` sees an exchange economy.
export function parseEconomyExact(input: unknown): {
  economy: ExactEconomy;
  allocation?: Fraction[][];
};
export function parseEconomyExact(input: unknown) {
  const document = readDocument(input, (value) => published(readExact(value, "")));
  const { consumers, supply, goods, allocation } = document;
  validate(document);
  const economy = { ...(supply && { supply }), consumers, ...(goods && { goods }) };
  return { economy: economy as AnyExactEconomy, ...(allocation && { allocation }) };
}

/**
 * Makes a rounded allocation add up exactly, by scaling each good to its supply. Under free
 * disposal it scales only the goods that are handed out beyond their supply.
 */
export function rebalanceExact(
  economy: AnyExactEconomy,
  allocation: ExactAllocation,
  options: DisposalOptions = {},
): Fraction[][] {
  const { freeDisposal = false } = readObject(options, "options", ["freeDisposal"]);
  readFlag(freeDisposal, "options.freeDisposal");
  const market = readExactMarket(economy, allocation);
  const { bundles, supply } = market;
  const totals = sumOfRows(bundles).map((total, j) =>
    freeDisposal && total.lt(supply[j]) ? supply[j] : total,
  );
  const empty = totals.findIndex(({ n }) => n === 0n);
  if (empty >= 0) {
    const problem = `hands out none of ${goodLabel(market, empty)}. Give some of it to someone.`;
    throw new InputError("unbalanced", "allocation", problem);
  }
  return bundles.map((bundle) => bundle.map((x, j) => published(x.mul(supply[j]).div(totals[j]))));
}

export type ExactMarket = ReturnType<typeof readExactMarket>;

/** A validated economy of either kind, and bundles that need not add up. */
export function readExactMarket(
  economy: AnyExactEconomy,
  allocation: ExactAllocation,
  deadline?: Deadline,
) {
  const data = {
    ...readObject(economy, "economy"),
    allocation: readList(allocation, "allocation"),
  };
  const document = readDocument(data, (value) => {
    deadline?.enforce();
    return readExact(value, "");
  });
  return { ...validate(document, deadline), bundles: document.allocation ?? [] };
}

export function sumOfRows(rows: Fraction[][], deadline?: Deadline): Fraction[] {
  return rows.reduce((totals, row) => {
    deadline?.enforce();
    return totals.map((total, j) => total.add(row[j]));
  });
}

function validate(document: DocumentData<Fraction>, deadline?: Deadline) {
  const { goods: goodNames, allocation } = document;
  const count = readList<unknown>(document.consumers, "consumers").length;
  const { supply, endowments, money } = document.supply
    ? readBudgets(document, deadline)
    : readEndowments(document.consumers, deadline);
  const goods = supply.length;
  if (goodNames) readList(goodNames, "goods", goods);

  const consumers = document.consumers.map(({ utility }, i) =>
    under(`consumers[${i}].utility`, () => {
      deadline?.enforce();
      return { ...readUtility(utility, goodNames ?? goods), endowment: endowments[i] };
    }),
  );
  if (allocation) readList(allocation, "allocation", count);
  for (const [i, bundle] of allocation?.entries() ?? []) {
    readAmounts(bundle, `allocation[${i}]`, goods);
  }
  const absent = supply.findIndex(({ n }) => n === 0n);
  if (absent < 0) return { consumers, supply, money, goods, goodNames };
  if (!money) throw unownedGood({ goodNames }, absent);
  const problem = `is 0, which would make every allocation pass. Remove ${goodLabel({ goodNames }, absent)}, or give it a supply.`;
  throw new InputError("unowned-good", `supply[${absent}]`, problem);
}

function readEndowments(consumers: { endowment: Fraction[] }[], deadline?: Deadline) {
  const goods = readList(consumers[0].endowment, "consumers[0].endowment").length;
  const endowments = consumers.map(({ endowment }, i) =>
    readAmounts(endowment, `consumers[${i}].endowment`, goods),
  );
  return { supply: sumOfRows(endowments, deadline), endowments, money: undefined };
}

/** In a Fisher market, each consumer owns their budget's share of every good. */
function readBudgets(market: FisherDocument<Fraction>, deadline?: Deadline) {
  const supply = readAmounts(market.supply, "supply", readList(market.supply, "supply").length);
  const budgets = market.consumers.map(({ budget }, i) => [
    nonNegative(budget, `consumers[${i}].budget`),
  ]);
  const [money] = sumOfRows(budgets, deadline);
  if (money.n === 0n) {
    const problem = "all have a budget of 0. Give at least one of them some money.";
    throw new InputError("out-of-range", "consumers", problem);
  }
  const endowments = budgets.map(([budget]) => {
    deadline?.enforce();
    const share = budget.div(money);
    return supply.map((total) => total.mul(share));
  });
  return { supply, endowments, money };
}
