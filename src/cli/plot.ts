import { InputError } from "../input/error.js";
import { show, suggest } from "../input/text.js";
import { fitsBox, LAYERS } from "../plot/box/data.js";
import { unfinishedNote } from "../plot/box/draw.js";
import {
  drawBox,
  drawSavings,
  edgeworthBoxData,
  savingsChartData,
  type Theme,
} from "../plot/index.js";
import { type Command, EXIT } from "./command.js";
import type { Flags } from "./flags.js";
import { withFlagNames } from "./format.js";
import { load } from "./load.js";

export const plot: Command = {
  summary: "draw the Edgeworth box, or a larger economy's chart of savings, as SVG",
  usage: "FILE",
  flags: [
    "output",
    "epsilon",
    "kappa",
    "prices",
    "show",
    "hide",
    "savings",
    "title",
    "theme",
    "width",
    "numeraire",
    "rebalance",
    "free-disposal",
    "time-limit",
  ],
  exits: "0 drawn, 2 bad input, 3 drawn only in part",

  run(context) {
    const { flags, note } = context;
    checkOutputName(flags);
    const layers = readLayers(flags);
    const { economy, allocation, market, options, caveats, about } = load(context);
    const shared = {
      ...options,
      allocation,
      epsilon: flags.number("epsilon"),
      prices: flags.prices("prices", economy.goods),
      timeLimitMs: flags.limits().timeLimitMs,
    };
    const look = {
      theme: flags.text("theme") as Theme | undefined,
      width: flags.number("width"),
      heading: flags.text("title"),
    };
    const outcome = (data: object, svg: string, unfinished: string | undefined) => {
      for (const line of [caveats, unfinished]) if (line) note(line);
      const exit = unfinished ? EXIT.undecided : EXIT.yes;
      return { exit, result: { ...data, ...about }, text: () => svg.trimEnd() };
    };

    if (fitsBox(market) && !flags.has("savings")) {
      const box = edgeworthBoxData(economy, { ...shared, ...layers, kappa: flags.count("kappa") });
      if (box.unfinished) box.unfinished.reason = withFlagNames(box.unfinished.reason);
      return outcome(box, drawBox(box, look), box.unfinished && unfinishedNote(box.unfinished));
    }
    const problem = "is for the Edgeworth box of two consumers and two goods.";
    flags.refuse(["kappa", "show", "hide"], `${problem} Leave it out for the chart of savings.`);
    const chart = savingsChartData(economy, shared);
    if (chart.unfinished) chart.unfinished.reason = withFlagNames(chart.unfinished.reason);
    return outcome(chart, drawSavings(chart, look), chart.unfinished?.reason);
  },
};

/** Refuses a file name that promises another format than the one that would be written. */
function checkOutputName(flags: Flags): void {
  const name = flags.text("output") ?? "";
  const remedy = "Give a name that ends in .svg. For a PNG, use the playground or a converter.";
  if (/\.(png|jpe?g|pdf|eps|gif|webp)$/i.test(name))
    flags.refuse(["output"], `would hold SVG, which is all that plot writes. ${remedy}`);
  if (flags.has("json") && /\.svg$/i.test(name))
    flags.refuse(["output"], "would hold JSON. Rename it, or drop --json.");
}

/** The layers that --show and --hide name, in any letter case and with or without hyphens. */
function readLayers(flags: Flags): Record<string, boolean> {
  const known = Object.keys(LAYERS);
  const layers: Record<string, boolean> = {};
  for (const flag of ["show", "hide"] as const) {
    for (const word of flags.list(flag) ?? []) {
      const wrong = (problem: string) =>
        new InputError("out-of-range", `--${flag}`, `${show(word)} ${problem}`);
      const layer = known.find(
        (name) => name.toLowerCase() === word.toLowerCase().replaceAll("-", ""),
      );
      if (!layer) throw wrong(`is not a layer. ${suggest(word, known)}`);
      if (layers[layer] && flag === "hide") throw wrong("is in --show too. Keep one.");
      layers[layer] = flag === "show";
    }
  }
  return layers;
}
