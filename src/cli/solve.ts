import { findEquilibria, findEquilibrium } from "../equilibrium/index.js";
import { certifyIfAsked } from "./certificate-flag.js";
import { type Command, type Context, EXIT, type Outcome } from "./command.js";
import { LIMIT_FLAGS } from "./flags.js";
import { figure, lines, paragraphs, plural, withFlagNames } from "./format.js";
import { type Loaded, load } from "./load.js";
import { bundleRows, equilibriaInWords, equilibriumInWords } from "./report/equilibrium.js";
import { thrownAwayInWords } from "./report/thrown-away.js";

export const solve: Command = {
  summary: "look for a Walrasian equilibrium",
  usage: "FILE",
  flags: ["start", "all", "numeraire", "certificate", ...LIMIT_FLAGS, "csv"],
  exits: "0 found, 2 bad input, 3 not found",

  run(context) {
    const { flags } = context;
    const document = () => load(context, { judgesAllocation: false });
    if (!flags.has("all")) return solveOnce(context, document());
    flags.refuse(["start"], "selects one equilibrium, and --all lists them all. Keep one.");
    const remedy = "Give its prices to --start, in place of --all.";
    flags.refuse(["certificate"], `is for one equilibrium. ${remedy}`);
    return solveAll(context, document());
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
    thrownAwayInWords(document.names, result),
  );
  return {
    exit: result.status === "found" ? EXIT.yes : EXIT.undecided,
    result: { ...result, ...document.about },
    text: () => paragraphs(answer, equilibriumInWords(document, result)),
    csv: () => ({ answer, rows: bundleRows(document, [result], false) }),
  };
}

function solveAll(context: Context, document: Loaded): Outcome {
  const result = findEquilibria(document.economy, searchOptions(context, document));
  const { equilibria } = result;
  const found = equilibria.length > 0;
  const answer = lines(
    found
      ? `Found ${plural(equilibria.length, "equilibrium", "equilibria")}. There may be others.`
      : "No equilibrium found.",
    result.reason && withFlagNames(result.reason),
    document.caveats,
    thrownAwayInWords(document.names, equilibria.find((each) => each.thrownAway) ?? {}),
  );
  return {
    exit: found ? EXIT.yes : EXIT.undecided,
    result: { ...result, ...document.about },
    text: () => paragraphs(answer, found && equilibriaInWords(document, equilibria)),
    csv: () => ({ answer, rows: bundleRows(document, equilibria, true) }),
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
