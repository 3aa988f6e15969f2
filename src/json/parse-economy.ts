import { readBundles } from "../economy/allocation.js";
import type { Economy } from "../economy/economy.js";
import { readMarket } from "../economy/market.js";
import { readFloat } from "../input/numeral.js";
import { readNumber } from "../input/read.js";
import type { Utility } from "../utilities/index.js";
import * as factories from "../utilities/index.js";
import { readDocument, under } from "./document.js";
import type { UtilityData } from "./schema.js";

export interface ParsedEconomy {
  economy: Economy;
  /** It has the right shape, but need not add up, so that it can go to `rebalance`. */
  allocation?: number[][];
  description?: string;
}

/**
 * Reads an economy document from bytes (UTF-8 or UTF-16), text or parsed JSON:
 * `{ version?, description?, goods?, consumers: [{ name?, utility, endowment }], allocation? }`.
 * A utility is its factory's argument plus `family`. Numbers may be strings such as "1/3".
 */
export function parseEconomy(input: unknown): ParsedEconomy {
  const { consumers, goods, allocation, description } = readDocument(input, (value) =>
    typeof value === "string" ? readFloat(value, "") : readNumber(value, ""),
  );
  const economy: Economy = {
    consumers: consumers.map(({ name, utility, endowment }, i) => ({
      ...(typeof name === "string" && { name }),
      utility: under(`consumers[${i}].utility`, () => buildUtility(utility)),
      endowment,
    })),
    ...(goods && { goods }),
  };
  const market = readMarket(economy);
  if (allocation) readBundles(market, allocation);
  return {
    economy,
    ...(allocation && { allocation }),
    ...(typeof description === "string" && { description }),
  };
}

export function buildUtility(data: UtilityData<number>): Utility {
  // The schema has matched the parameters to the family, which the types cannot follow.
  // biome-ignore lint/performance/noDynamicNamespaceImportAccess: a document may name any family.
  return factories[data.family](data as never);
}
