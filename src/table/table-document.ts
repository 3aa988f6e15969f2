import { Fraction } from "fraction.js";
import { readNumeral } from "../input/numeral.js";
import { floatOf } from "./numbers.js";
import type { Amount, TableOptions } from "./options.js";
import { parseTable, type TableInput } from "./parse-table.js";
import { readTable, utilityOf } from "./read-table.js";

/**
 * A table as a document's plain data, with every number as the text that was written, for exact
 * arithmetic and for certificates.
 */
export function tableDocument(input: TableInput, options: TableOptions = {}) {
  // Only the utilities' factories know all the rules, and here their errors name the row.
  const { reading } = parseTable(input, options);
  const quietly = { ...options, onProgress: undefined };
  const { goods, entries, supply } = readTable(input, quietly, { asWritten: true, sum: exactSum });
  const document = {
    goods,
    ...(supply && { supply }),
    consumers: entries.map((entry) => ({
      ...(entry.name !== undefined && { name: entry.name }),
      utility: utilityOf(entry),
      ...(entry.endowment ? { endowment: entry.endowment } : { budget: entry.budget }),
    })),
    ...(entries[0].allocation && { allocation: entries.map(({ allocation }) => allocation) }),
  };
  return { document, reading };
}

function exactSum(amounts: Amount[]): string {
  let total = new Fraction(0);
  for (const amount of amounts) {
    // A zero may have any exponent at all. Every other number is within floating point.
    if (floatOf(amount) === 0) continue;
    const [top, bottom = 1] = readNumeral(String(amount), "").map(({ digits, exponent }) =>
      new Fraction(10).pow(exponent).mul(BigInt(digits)),
    );
    total = total.add(top.div(bottom));
  }
  // If the decimal ends at all, it does so within as many places as the denominator has bits.
  const places = total.d.toString(2).length;
  return 10n ** BigInt(places) % total.d === 0n ? total.toString(places) : total.toFraction();
}
