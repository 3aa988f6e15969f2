import type { Fraction } from "../exact/fraction.js";
import {
  checkPricesExact,
  parseEconomyExact,
  rebalanceExact,
  testAllocationExact,
} from "../exact/index.js";
import { InputError } from "../input/error.js";
import { printable } from "../input/text.js";
import { type Context, EXIT, LIMIT_FLAGS, type Outcome } from "./command.js";
import { figure, namesOf, paragraphs, plural, priceTable, tradeInWords } from "./format.js";
import { needed } from "./load.js";
import { accountTable, verdictLine, witnessInWords } from "./verdict.js";

const written = (value: Fraction) => value.toFraction();

/** `edgeworth test --exact`. */
export function testExactly({ bytes, flags, note, progress }: Context): Outcome {
  const limit = LIMIT_FLAGS.find((name) => flags.has(name));
  if (limit)
    throw new InputError("unsupported", `--${limit}`, "has no meaning with --exact. Leave it out.");
  const epsilon = flags.required("epsilon");
  const numeraire = flags.text("numeraire") === "total" ? "total" : flags.list("numeraire");
  const { economy, allocation: given } = parseEconomyExact(bytes);
  const allocation = flags.has("rebalance")
    ? rebalanceExact(economy, needed(given))
    : needed(given);
  if (flags.has("rebalance")) note("Rebalanced: each good was scaled to its supply.");
  const result = testAllocationExact(economy, allocation, {
    epsilon,
    numeraire,
    onProgress: ({ pivots }) => progress(() => plural(pivots, "exact pivot")),
  });

  const text = () => {
    const names = namesOf(economy);
    const { smallestEpsilon } = result;
    const about =
      smallestEpsilon.d > 1n && Number(smallestEpsilon)
        ? `, about ${figure(Number(smallestEpsilon))}`
        : "";
    const heading = `${verdictLine(result.verdict, printable(epsilon))}\nThe smallest ε is exactly ${written(smallestEpsilon)}${about}.`;
    if (result.verdict === "walrasian") {
      const { consumers } = checkPricesExact(economy, allocation, result.prices, { numeraire });
      return paragraphs(
        heading,
        priceTable(names, result.prices.map(written)),
        accountTable(names, consumers, written),
      );
    }
    if (result.quasiEquilibrium) {
      const { consumer, freeGoods, prices } = result.quasiEquilibrium;
      const why = `Every price vector that comes so close makes ${freeGoods.map(names.good).join(" and ")} free,\nand ${names.consumer(consumer)} could then do strictly better at no cost.`;
      return paragraphs(heading, why, priceTable(names, prices.map(written)));
    }
    const trade = (i: number, bundle: Fraction[]) => {
      const changes = bundle.map((amount, j) => amount.sub(economy.consumers[i].endowment[j]));
      return tradeInWords(
        names,
        changes.map((change) => (change.n ? written(change) : "")),
      );
    };
    return paragraphs(heading, witnessInWords(names, result.witness, written, trade));
  };
  return { exit: result.verdict === "walrasian" ? EXIT.yes : EXIT.no, result, text };
}
