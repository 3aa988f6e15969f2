import { findEquilibrium } from "../equilibrium/index.js";
import { certifyIfAsked } from "./certificate-flag.js";
import { type Command, type Context, EXIT, type Outcome } from "./command.js";
import { LIMIT_FLAGS } from "./flags.js";
import { figure, lines, paragraphs, plural, withFlagNames } from "./format.js";
import { type Loaded, load } from "./load.js";
import { bundleRows, equilibriumInWords } from "./report/equilibrium.js";

export const solve: Command = {
  summary: "look for a Walrasian equilibrium",
  usage: "FILE",
  flags: ["start", "numeraire", "certificate", ...LIMIT_FLAGS, "csv"],
  exits: "0 found, 2 bad input, 3 not found",

  run(context) {
    return solveOnce(context, load(context));
  },
};

function solveOnce(context: Context, document: Loaded): Outcome {
  const result = findEquilibrium(document.economy, {
    ...searchOptions(context, document),
    start: context.flags.prices("start", document.economy.goods),
  });
  certifyIfAsked(context, document, { command: "solve", result });
  const answer = lines(
    result.status === "found"
      ? "Found an equilibrium."
      : `No equilibrium found. ${withFlagNames(result.reason)}\nWhat follows is the closest that the search came.`,
    document.caveats,
  );
  return {
    exit: result.status === "found" ? EXIT.yes : EXIT.undecided,
    result: { ...result, ...document.about },
    text: () => paragraphs(answer, equilibriumInWords(document, result)),
    csv: () => ({ answer, rows: bundleRows(document, [result], false) }),
  };
}

function searchOptions({ flags, progress }: Context, { options }: Loaded) {
  return {
    ...flags.limits(),
    ...options,
    onProgress: ({ iterations, error }: { iterations: number; error: number }) =>
      progress(
        () =>
          plural(iterations, "iteration") + (error < Infinity ? `, error ${figure(error, 2)}` : ""),
      ),
  };
}
