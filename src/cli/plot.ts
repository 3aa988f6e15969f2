import { InputError } from "../input/error.js";
import { show, suggest } from "../input/text.js";
import { LAYERS } from "../plot/data.js";
import { drawBox, edgeworthBoxData, type Theme } from "../plot/index.js";
import { type Command, EXIT } from "./command.js";
import { load } from "./load.js";

export const plot: Command = {
  summary: "draw the Edgeworth box of two consumers and two goods, as SVG",
  usage: "FILE",
  flags: ["output", "epsilon", "kappa", "hide", "theme", "width", "numeraire", "rebalance"],
  exits: "0 drawn, 2 bad input",

  run(context) {
    const { flags } = context;
    if (/\.(png|jpe?g|pdf|eps|gif|webp)$/i.test(flags.text("output") ?? "")) {
      throw new InputError(
        "unsupported",
        "--output",
        "would hold SVG. Give a name that ends in .svg.",
      );
    }
    if (flags.has("json") && /\.svg$/i.test(flags.text("output") ?? "")) {
      throw new InputError(
        "unsupported",
        "--output",
        "would hold JSON. Rename it, or drop --json.",
      );
    }
    const hidden = (flags.list("hide") ?? []).map((word) => {
      const layer = LAYERS.find(
        (name) => name.toLowerCase() === word.toLowerCase().replaceAll("-", ""),
      );
      if (layer) return [layer, false];
      throw new InputError(
        "out-of-range",
        "--hide",
        `${show(word)} is not a layer. ${suggest(word, LAYERS)}`,
      );
    });
    const { economy, allocation, market, options } = load(context);
    const result = edgeworthBoxData(
      { consumers: market.consumers, goods: economy.goods },
      {
        ...Object.fromEntries(hidden),
        allocation,
        epsilon: flags.number("epsilon"),
        kappa: flags.count("kappa"),
        numeraire: options.numeraire,
      },
    );
    const svg = drawBox(result, {
      theme: flags.text("theme") as Theme,
      width: flags.number("width"),
    });
    return { exit: EXIT.yes, result, text: () => svg.trimEnd() };
  },
};
