import { distance, hatching, type Point } from "../drawing/geometry.js";
import type { Subject } from "../drawing/labels.js";
import { type Attributes, type Colour, type Pen, stroke } from "../drawing/pen.js";
import { numeral } from "../drawing/text.js";
import { CONSUMER_COLOURS } from "./axes.js";
import type { Band, BoxData } from "./types.js";

/** A band that is nowhere wider than this many pixels is drawn as a curve. */
const THIN = 6;
const HATCHING_GAP = 7;
const ROUND = { "stroke-linecap": "round" };
const SQUARE = { "stroke-linecap": "square" };

/** One thing to draw, in pixels. Dashes, widths and shapes tell layers apart without colour. */
export interface Layer extends Subject {
  /** Its class, after "ew-". */
  group: string;
  /** Its tooltip. */
  title: string;
  /** The colour of its label. */
  colour: Colour;
  /** Draws some lines as this layer, in the box or in the legend. */
  paint(lines: Point[][]): string;
}

type Look = Pick<Layer, "kind" | "lines" | "radius" | "colour" | "paint">;

/** What to draw and how, from the back to the front. `names` are the consumers' short names. */
export function layersOf(
  data: BoxData,
  names: string[],
  pen: Pen,
  place: (point: Point) => Point,
): Layer[] {
  const { lens, contractCurve, core, kappaCore, walrasianRegion, equilibria = [] } = data;
  const { budgetLine, endowment, allocation, leftover } = data;
  const layers: Layer[] = [];
  /** A "|" in a wording is a line break. */
  const add = (group: string, look: Look, wordings: string[], more: Partial<Layer> = {}) => {
    const lines = wordings.map((wording) => wording.split("|"));
    layers.push({
      name: group,
      group,
      title: lines[0]?.join(" "),
      wordings: lines,
      ...look,
      ...more,
    });
  };
  const look = (kind: Look["kind"], lines: Point[][], colour: Colour, ...styles: Attributes[]) => ({
    kind,
    lines: lines.map((line) => line.map(place)),
    radius: Math.max(...styles.map((style) => Number(style["stroke-width"] ?? 1))) / 2,
    colour,
    paint: (each: Point[][]) =>
      styles.map((style) => pen.path(each, style, kind === "area")).join(""),
  });
  const tint = (fill: Colour, opacity: number) => ({ fill, "fill-opacity": opacity });
  /** `widths` are those of the stroke as a curve, and as the edge of an area. */
  const banded = (bands: Band[], colour: Colour, widths: number[], more: Attributes = {}) => {
    const isThin = bands.every(({ left, right }) =>
      left.every((point, k) => distance(place(point), place(right[k])) <= THIN),
    );
    const edge = stroke(colour, widths[isThin ? 0 : 1], { ...ROUND, ...more });
    const style = { ...edge, ...tint(colour, 0.13), "fill-rule": "nonzero" };
    return look(isThin ? "curve" : "area", bands.map(ringOf), colour, style);
  };
  const indifference = (consumer: number, points: Point[], through: string, isMain: boolean) => {
    const colour = CONSUMER_COLOURS[consumer];
    const dashes = consumer === 0 ? {} : { "stroke-dasharray": isMain ? "9 3" : "6 2.5" };
    const curve = look("curve", [points], colour, stroke(colour, isMain ? 2 : 1, dashes));
    add("indifference-curve", curve, [], {
      name: `indifference-curve ${consumer}`,
      title: `${data.consumers[consumer]}’s indifference curve through the ${through}`,
      wordings: possessive(names[consumer], "indifference", "curve"),
    });
  };
  const budget = (points: Point[], prices: number[], isAlone: boolean) => {
    const slope = prices[1] > 0 ? `slope ${numeral(-prices[0] / prices[1])}` : "vertical";
    const wordings = [
      `Budget line, ${slope}`,
      `Budget line,|${slope}`,
      ...(isAlone ? [] : [slope]),
    ];
    add("budget-line", look("curve", [points], "ink", stroke("ink", 1)), wordings, {
      title: `Budget line at prices ${prices.map((price) => numeral(price)).join(" and ")}`,
    });
  };
  const amounts = (point: Point) =>
    `${data.consumers[0]} has ${point.map((x, j) => `${numeral(x)} of ${data.goods[j]}`).join(" and ")}`;

  if (lens) {
    const area = look("area", [ringOf(lens)], "gains", tint("gains", 0.11));
    add("lens", area, ["Gains from trade", "Gains from|trade", "Gains|from|trade"]);
  }
  if (contractCurve) {
    const curve = banded([contractCurve], "faint", [2, 1]);
    add("contract-curve", curve, ["Contract curve", "Contract|curve"]);
  }
  if (kappaCore) {
    const halo = banded(kappaCore.bands, "gains", [12, 8], { "stroke-opacity": 0.55 });
    const wordings = [`κ-core, κ = ${kappaCore.kappa}`, `κ-core,|κ = ${kappaCore.kappa}`];
    add("kappa-core", halo, wordings, { liesOn: ["contract-curve", "core"] });
  }
  if (core) add("core", banded([core], "ink", [4.5, 2]), ["Core"], { liesOn: ["contract-curve"] });
  if (walrasianRegion) {
    const edge = stroke("region", 1.4, tint("region", 0.1));
    const area = look("area", walrasianRegion.polygons.flat(), "region", edge);
    const hatch = stroke("region", 0.7, { opacity: 0.6 });
    const epsilon = `ε = ${numeral(walrasianRegion.epsilon, 4)}`;
    add("walrasian-region", area, [`ε-Walrasian, ${epsilon}`, `ε-Walrasian,|${epsilon}`], {
      isTextured: true,
      paint: (rings) => area.paint(rings) + pen.path(hatching(rings, HATCHING_GAP, 1), hatch),
    });
  }
  if (allocation && leftover) {
    const [[x, y], [dx, dy]] = [allocation, leftover];
    const corners: Point[] = [allocation, [x + dx, y], [x + dx, y + dy], [x, y + dy], allocation];
    const edge = stroke("faint", 1, { ...tint("faint", 0.15), "stroke-dasharray": "2 2" });
    add("leftover", look("area", [corners], "faint", edge), ["Left over", "Left|over"]);
  }

  for (const { budgetLine: points, prices } of budgetLine ? [] : equilibria)
    if (points) budget(points, prices, equilibria.length === 1);
  if (budgetLine) budget(budgetLine.points, budgetLine.prices, true);
  // Offer curves show the same tangency, and both at once are hard to read.
  const tangent =
    allocation || data.offerCurves
      ? []
      : equilibria.flatMap((each) => each.indifferenceCurves ?? []);
  for (const { consumer, through, points } of data.indifferenceCurves ?? []) {
    const isMain = through === "allocation" || (!allocation && tangent.length === 0);
    indifference(consumer, points, through, isMain);
  }
  for (const [consumer, points] of tangent.entries())
    indifference(consumer, points, "equilibrium", true);
  for (const [consumer, colour] of CONSUMER_COLOURS.entries()) {
    const pieces = (data.offerCurves ?? []).filter((each) => each.consumer === consumer);
    if (pieces.length === 0) continue;
    const dots = { ...ROUND, "stroke-dasharray": consumer === 0 ? "0.1 5" : "0.1 5 6 5" };
    const lines = pieces.map(({ points }) => points);
    add("offer-curve", look("curve", lines, colour, stroke(colour, 2.6, dots)), [], {
      name: `offer-curve ${consumer}`,
      title: `${data.consumers[consumer]}’s offer curve`,
      wordings: possessive(names[consumer], "offer", "curve"),
    });
  }

  const marker = (point: Point, ...styles: Attributes[]) =>
    look("point", [[point]], "ink", ...styles);
  if (endowment) {
    const square = marker(endowment, stroke("ink", 12, SQUARE), stroke("paper", 8.5, SQUARE));
    const wordings = data.budgets ? ["Split by budgets", "Split by|budgets"] : ["Endowment"];
    add("endowment", square, wordings, { title: `${wordings[0]}: ${amounts(endowment)}` });
  }
  for (const { point, prices } of equilibria) {
    const ring = marker(point, stroke("ink", 13, ROUND), stroke("paper", 9, ROUND));
    const at = `at prices ${prices.map((price) => numeral(price)).join(" and ")}`;
    add("equilibrium", ring, ["Equilibrium"], { title: `Equilibrium ${at}: ${amounts(point)}` });
  }
  if (allocation) {
    const dot = (point: Point, colour: Colour) =>
      ({
        ...marker(point, stroke("paper", 10.5, ROUND), stroke(colour, 8, ROUND)),
        colour,
      }) as Look;
    if (leftover) {
      const points: Point[] = [
        allocation,
        [allocation[0] + leftover[0], allocation[1] + leftover[1]],
      ];
      for (const [i, point] of points.entries()) {
        const title = `${data.consumers[i]}’s bundle`;
        const wordings = possessive(names[i], "bundle");
        add("allocation", dot(point, CONSUMER_COLOURS[i]), [], {
          name: `bundle ${i}`,
          title,
          wordings,
        });
      }
    } else {
      const title = `Allocation: ${amounts(allocation)}`;
      add("allocation", dot(allocation, "ink"), ["Allocation"], { title });
    }
  }
  return layers;
}

function ringOf({ left, right }: Band): Point[] {
  return [...left, ...[...right].reverse(), left[0]];
}

/** "Ann’s offer curve" on one line, and then broken at each of its spaces. */
function possessive(name: string, ...words: string[]): string[][] {
  const all = [`${name}’s`, ...words];
  const broken = words.map((_, k) => [all.slice(0, k + 1).join(" "), all.slice(k + 1).join(" ")]);
  return [[all.join(" ")], ...broken.reverse()];
}
