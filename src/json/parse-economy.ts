import { readBundles } from "../economy/allocation.js";
import type { AnyEconomy, Economy } from "../economy/economy.js";
import { readMarket } from "../economy/market.js";
import { formulaUtility } from "../formula/formula-utility.js";
import { InputError } from "../input/error.js";
import { readFloat } from "../input/numeral.js";
import { readNumber } from "../input/read.js";
import { show } from "../input/text.js";
import type { Utility } from "../utilities/index.js";
import * as factories from "../utilities/index.js";
import { openDocument, under } from "./document.js";
import { familyNamed, type UtilityData } from "./schema.js";

export interface ParsedEconomy<E extends AnyEconomy = Economy> {
  economy: E;
  /** It has the right shape, but need not add up, so that it can go to `rebalance`. */
  allocation?: number[][];
  description?: string;
}

/**
 * Reads an economy document from bytes (UTF-8 or UTF-16), text or parsed JSON:
 * `{ version?, description?, goods?, consumers: [{ name?, utility, endowment }], allocation? }`.
 * A utility is a formula, or its factory's argument plus `family`. Numbers may be strings such as
 * "1/3".
 *
 * A document with a `supply`, and a `budget` for each consumer, gives a Fisher market. Where the
 * document may be one, say so with `parseEconomy<FisherMarket>` or `parseEconomy<AnyEconomy>`.
 */
export function parseEconomy<E extends AnyEconomy = Economy>(input: unknown): ParsedEconomy<E>;
// Last, so that `ReturnType` sees an exchange economy.
export function parseEconomy(input: unknown): ParsedEconomy;
export function parseEconomy(input: unknown): ParsedEconomy<AnyEconomy> {
  const document = openDocument(input, { number: toFloat, parameter: toParameter, rounded: true });
  const { goods, supply, description } = document.head;
  const consumers = document.consumers((data) => {
    const { name } = data;
    if ("budget" in data) {
      const utility = under("utility", () =>
        buildUtility(data.utility, goods ?? supply?.length ?? 0),
      );
      const { budget } = data;
      return name === undefined ? { utility, budget } : { name, utility, budget };
    }
    const { endowment } = data;
    const utility = under("utility", () => buildUtility(data.utility, goods ?? endowment.length));
    return name === undefined ? { utility, endowment } : { name, utility, endowment };
  });
  const economy = { ...(supply && { supply }), consumers, ...(goods && { goods }) } as AnyEconomy;
  const market = readMarket(economy);
  const allocation = document.allocation();
  if (allocation) readBundles(market, allocation);
  return {
    economy,
    ...(allocation && { allocation }),
    ...(description !== undefined && { description }),
  };
}

/** `goods` are the names that a formula uses, or their number if it uses the default names. */
export function buildUtility(
  data: UtilityData<number, number | string>,
  goods: readonly string[] | number = 0,
): Utility {
  if (data.family === "formula") return buildFormula(data, goods);
  // The schema has matched the parameters to the family, which the types cannot follow.
  // biome-ignore lint/performance/noDynamicNamespaceImportAccess: a document may name any family.
  return factories[data.family](data as never);
}

function buildFormula(
  { formula, parameters }: UtilityData<number, number | string> & { family: "formula" },
  goods: readonly string[] | number,
): Utility {
  try {
    return formulaUtility({ formula, goods, parameters });
  } catch (error) {
    const family = familyNamed(formula, Object.keys(factories));
    if (!family) throw error;
    const remedy = `Give an object with its parameters, such as { "family": "${family}", … }.`;
    throw new InputError(
      "wrong-type",
      "",
      `is ${show(formula)}, which is only a family. ${remedy}`,
    );
  }
}

function toFloat(value: unknown): number {
  return typeof value === "string" ? readFloat(value, "") : readNumber(value, "");
}

/** A fraction stays as it is written, so that exponents of 1/6 and 5/6 add up to exactly 1. */
function toParameter(value: unknown): number | string {
  const float = toFloat(value);
  return typeof value === "string" && value.includes("/") ? value : float;
}
