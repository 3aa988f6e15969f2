import { withoutTraces } from "../tester/traces.js";
import type { BoxData } from "./data.js";
import type { Attributes, Theme } from "./svg.js";
import type { Band, Point } from "./trace.js";

/** The tiles that fill areas. Textures, dashes and widths tell every layer apart without colour. */
export const FILLS: { name: string; d: string; style: Attributes }[] = [
  { name: "hatch", d: "M-1 8L8 -1", style: { stroke: "gains", "stroke-width": 0.7, opacity: 0.7 } },
  {
    name: "dots",
    d: "M3.5 3.5h0.01",
    style: { stroke: "region", "stroke-width": 2.2, "stroke-linecap": "round" },
  },
];

const SWATCHES = { line: "M0 0H30", area: "M0 -7H30V7H0Z", point: "M15 0h0.01" };

interface Layer {
  name: string;
  label: string;
  lines: Point[][];
  closed: boolean;
  /** The path is drawn once in each style. */
  styles: Attributes[];
  swatch: string;
}

/** What to draw and how, from the back to the front. */
export function layersOf(data: BoxData, names: string[], theme: Theme): Layer[] {
  const {
    lens,
    walrasianRegion,
    contractCurve,
    core,
    kappaCore,
    budgetLine,
    endowment,
    allocation,
  } = data;
  const layers: Layer[] = [];
  const add = (
    name: string,
    label: string,
    kind: keyof typeof SWATCHES,
    lines: Point[][],
    ...styles: Attributes[]
  ) =>
    layers.push({
      name,
      label,
      lines,
      closed: styles.some(({ fill }) => fill !== "none"),
      styles,
      swatch: SWATCHES[kind],
    });
  const ring = ({ left, right }: Band) => [...left, ...[...right].reverse()];
  const stroke = (
    colour: Attributes["stroke"],
    width: number,
    more: Attributes = {},
  ): Attributes => ({
    fill: "none",
    stroke: colour,
    "stroke-width": width,
    ...more,
  });
  const rounded = { "stroke-linecap": "round" };
  const band = (colour: "faint" | "ink" | "gains", width: number, opacity: number) =>
    stroke(colour, width, {
      ...rounded,
      fill: colour,
      "fill-opacity": opacity,
      "fill-rule": "nonzero",
    });

  if (lens)
    add("lens", "Gains from trade", "area", [ring(lens)], { fill: `url(#ew-hatch-${theme})` });
  if (walrasianRegion) {
    const label = `ε-Walrasian, ε = ${Number(walrasianRegion.epsilon.toPrecision(4))}`;
    const style = stroke("region", 1.2, { fill: `url(#ew-dots-${theme})` });
    add("walrasian-region", label, "area", walrasianRegion.polygons.flat(), style);
  }
  if (contractCurve)
    add("contract-curve", "Contract curve", "line", [ring(contractCurve)], band("faint", 2.4, 0.2));
  if (kappaCore) {
    const lines = kappaCore.bands.map(ring);
    add(
      "kappa-core",
      `κ-core, κ = ${kappaCore.kappa}`,
      "line",
      lines,
      band("gains", 13, 0.4),
      stroke("paper", 8, rounded),
    );
  }
  if (core) add("core", "Core", "line", [ring(core)], band("ink", 4.6, 0.25));

  for (const { consumer, through, points } of data.indifferenceCurves ?? []) {
    const main = through === "allocation" || !allocation;
    const dashes = consumer === 0 ? {} : { "stroke-dasharray": main ? "7 4" : "4 3" };
    const style = stroke(consumer === 0 ? "first" : "second", main ? 2.2 : 0.9, dashes);
    add("indifference-curve", `${names[consumer]}, as at the ${through}`, "line", [points], style);
  }
  if (budgetLine) {
    const label = `Budget line, p = (${withoutTraces(budgetLine.prices, data.size)
      .map((price) => Number(price.toPrecision(3)))
      .join(", ")})`;
    add(
      "budget-line",
      label,
      "line",
      [budgetLine.points],
      stroke("ink", 1.2, { "stroke-dasharray": "11 3 2 3" }),
    );
  }
  if (endowment) {
    const square = { "stroke-linecap": "square" };
    add(
      "endowment",
      "Endowment",
      "point",
      [[endowment]],
      stroke("ink", 15, square),
      stroke("paper", 11.5, square),
    );
  }
  if (allocation) {
    add(
      "allocation",
      "Allocation",
      "point",
      [[allocation]],
      stroke("paper", 12, rounded),
      stroke("ink", 9, rounded),
    );
  }
  return layers;
}
