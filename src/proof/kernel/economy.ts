import { InputError } from "../../input/error.js";
import { readList } from "../../input/read.js";
import { show, suggest } from "../../input/text.js";
import { readDocument, under } from "../../json/document.js";
import type { DocumentData, UtilityData } from "../../json/schema.js";
import { lazily } from "./decide.js";
import { readFamily } from "./families.js";
import type { EpsilonClaim, KeptEvidence } from "./format.js";
import { readFormula } from "./formulas.js";
import { Preferences, type UtilityModel } from "./preferences.js";
import { type Arithmetic, type Real, sumOf, type Written } from "./real.js";
import { isPositive, readAmount, readAmounts, readWritten } from "./written.js";

/** A document with its numbers as they were written. */
export function readAsWritten(input: unknown): DocumentData<Written> {
  return readDocument(input, (value) => readWritten(value, ""));
}

/**
 * An economy and its allocation, validated, and readable in either arithmetic. In a Fisher market
 * each consumer owns the share of the supply that their budget is of all the money.
 */
export class Economy {
  readonly document: DocumentData<Written>;
  readonly allocation: Written[][];
  readonly count: number;
  readonly goods: number;
  readonly utilities: UtilityModel[];
  /** The sum of a Fisher market's budgets. */
  readonly money = lazily(({ of }) => sumOf(this.budgets.map(of)));
  readonly supply = lazily((numbers) => totalsOf(this.holdings, numbers));
  /** The supply, less what the allocation hands out. */
  readonly leftover = lazily((numbers) =>
    totalsOf(this.allocation, numbers).map((total, j) => this.supply(numbers)[j].minus(total)),
  );
  /** The endowments, or a Fisher market's supply alone. */
  private readonly holdings: Written[][];
  private readonly budgets: Written[];
  private readonly kept = new Map<number, KeptEvidence>();

  constructor(document: DocumentData<Written>) {
    this.document = document;
    this.count = readList<unknown>(document.consumers, "consumers").length;
    const pathOf = (i: number) => (document.supply ? "supply" : `consumers[${i}].endowment`);
    const holdings = document.supply
      ? [document.supply]
      : document.consumers.map((c) => c.endowment);
    const goods = readList(holdings[0], pathOf(0)).length;
    this.goods = goods;
    this.holdings = holdings.map((amounts, i) => readAmounts(amounts, pathOf(i), goods));
    this.budgets = document.supply ? readBudgets(document.consumers) : [];
    if (document.goods) checkDistinct(readList(document.goods, "goods", goods) as string[]);
    for (let j = 0; j < goods; j++) {
      if (this.holdings.some((amounts) => isPositive(amounts[j]))) continue;
      const problem = `nobody owns any of ${this.goodLabel(j)}, which would make every allocation pass. Remove it.`;
      throw new InputError("unowned-good", "consumers", problem);
    }
    this.allocation = Array.from(
      readList(document.allocation as Written[][], "allocation", this.count),
      (bundle, i) => readAmounts(bundle, `allocation[${i}]`, goods),
    );

    const formulas = new Map<string, UtilityModel>();
    const readUtility = (data: UtilityData<Written>) => {
      if (data.family !== "formula") return readFamily(data, goods);
      const key = JSON.stringify(data);
      if (!formulas.has(key)) formulas.set(key, readFormula(data, document.goods ?? goods));
      return formulas.get(key) as UtilityModel;
    };
    this.utilities = document.consumers.map(({ utility }, i) =>
      under(`consumers[${i}].utility`, () => readUtility(utility)),
    );
  }

  endowment(consumer: number, numbers: Arithmetic): Real[] {
    if (!this.document.supply) return this.holdings[consumer].map(numbers.of);
    const share = numbers.of(this.budgets[consumer]).over(this.money(numbers));
    return this.supply(numbers).map((total) => total.times(share));
  }

  bundle(consumer: number, numbers: Arithmetic): Real[] {
    return this.allocation[consumer].map(numbers.of);
  }

  preferences(consumer: number, numbers: Arithmetic): Preferences {
    const allocated = this.bundle(consumer, numbers);
    return new Preferences(this.utilities[consumer], allocated, numbers, this.kept.get(consumer));
  }

  /** The same economy, with evidence of what is kept. A level that never falls needs none. */
  keeping(evidence: KeptEvidence[] = []): Economy {
    const kept = new Map(
      evidence.flatMap((entry) =>
        this.utilities[entry.consumer].falls ? [[entry.consumer, entry] as const] : [],
      ),
    );
    return Object.assign(Object.create(Economy.prototype), this, { kept });
  }

  /** The bundle worth 1. By default it is one of each good, or what a unit of money buys. */
  numeraire(numeraire: EpsilonClaim["numeraire"], numbers: Arithmetic): Real[] {
    if (Array.isArray(numeraire)) return numeraire.map(numbers.of);
    if (numeraire === "total") return this.supply(numbers);
    if (numeraire === undefined && this.document.supply) {
      return this.supply(numbers).map((total) => total.over(this.money(numbers)));
    }
    const good = numeraire === undefined ? undefined : this.goodNamed(numeraire, "");
    return this.holdings[0].map((_, j) => ((good ?? j) === j ? numbers.one : numbers.zero));
  }

  /** Goods without names are x1, x2 and so on, and also x, y and z if there are at most three. */
  goodNamed(name: string, path: string): number {
    const given = this.document.goods;
    const names = this.holdings[0].map((_, j) => given?.[j].normalize() ?? `x${j + 1}`);
    const found = names.flatMap((known, j) =>
      known === name.normalize() || (!given && this.goods <= 3 && name === "xyz"[j]) ? [j] : [],
    );
    if (found.length === 1) return found[0];
    const remedy = suggest(name, ["total", ...names]);
    throw new InputError(
      "out-of-range",
      path,
      `is ${show(name)}, which does not name one good. ${remedy}`,
    );
  }

  consumerLabel(consumer: number): string {
    const { name } = this.document.consumers[consumer];
    return name ? `consumer ${consumer} (${show(name)})` : `consumer ${consumer}`;
  }

  goodLabel(good: number): string {
    const name = this.document.goods?.[good];
    return name ? `good ${good} (${show(name)})` : `x${good + 1}`;
  }
}

/** A formula or a numeraire that named one of two such goods could be taken to mean the other. */
function checkDistinct(goods: readonly string[]): void {
  const seen = new Set<string>();
  for (const [j, name] of goods.entries()) {
    const plain = name.normalize("NFKC");
    const problem = `is ${show(name)} again. Give each good a name of its own.`;
    if (name && seen.has(plain)) throw new InputError("out-of-range", `goods[${j}]`, problem);
    seen.add(plain);
  }
}

function readBudgets(consumers: { budget: Written }[]): Written[] {
  const budgets = consumers.map(({ budget }, i) => readAmount(budget, `consumers[${i}].budget`));
  if (budgets.some(isPositive)) return budgets;
  throw new InputError("out-of-range", "consumers", "have no money. Make one budget positive.");
}

function totalsOf(rows: Written[][], numbers: Arithmetic): Real[] {
  return rows[0].map((_, j) => sumOf(rows.map((row) => numbers.of(row[j]))));
}
