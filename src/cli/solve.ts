import { findEquilibrium } from "../equilibrium/index.js";
import { type Command, EXIT, LIMIT_FLAGS } from "./command.js";
import {
  figure,
  paragraphs,
  priceTable,
  RESIDUE,
  reasonInWords,
  table,
  tradeOf,
  whole,
} from "./format.js";
import { load } from "./load.js";

export const solve: Command = {
  summary: "look for a Walrasian equilibrium",
  usage: "FILE",
  flags: ["start", "numeraire", ...LIMIT_FLAGS],
  exits: "0 found, 2 bad input, 3 not found",

  run(context) {
    const { flags, progress } = context;
    const { economy, names, supply } = load(context);
    const result = findEquilibrium(economy, {
      ...flags.limits(),
      start: flags.numbers("start"),
      numeraire: flags.numeraire(),
      onProgress: ({ iterations, error }) =>
        progress(
          () =>
            `${whole(iterations)} iterations${error < Infinity ? `, error ${figure(error, 2)}` : ""}`,
        ),
    });
    const trades = () =>
      result.allocation.map((bundle, i) => [
        names.consumer(i),
        tradeOf(names, economy.consumers[i].endowment, bundle, supply),
      ]);
    const holdings = () =>
      result.allocation.map((bundle, i) => [
        names.consumer(i),
        ...bundle.map(
          (amount, j) =>
            `${figure(amount > (RESIDUE * supply[j]) / result.allocation.length ? amount : 0, 4)} of ${names.good(j)}`,
        ),
      ]);
    const text = () =>
      paragraphs(
        result.status === "found"
          ? "Found an equilibrium."
          : `No equilibrium found. ${reasonInWords(result.reason)}\nThe best point follows.`,
        priceTable(
          names,
          result.prices.map((price) => figure(price)),
        ),
        `Trades\n${table(trades())}`,
        `Allocation\n${table(holdings())}`,
      );
    return { exit: result.status === "found" ? EXIT.yes : EXIT.undecided, result, text };
  },
};
