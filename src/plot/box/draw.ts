import { readObject, readVector } from "../../input/read.js";
import { type DrawOptions, Figure, type Key, MARGIN } from "../drawing/figure.js";
import { between, distance, type Point } from "../drawing/geometry.js";
import { type Label, LabelPlacer } from "../drawing/labels.js";
import { stroke, turned } from "../drawing/pen.js";
import { LEADING, listed, shortened } from "../drawing/text.js";
import { addAxes } from "./axes.js";
import { Brush } from "./brush.js";
import { type Layer, layersOf } from "./layers.js";
import { type BoxData, UNNAMED } from "./types.js";

/** Labels are placed in this order: those with the fewest places to go choose first. */
const LABEL_ORDER = [
  "endowment",
  "allocation",
  "equilibrium",
  "kappa-core",
  "core",
  "walrasian-region",
  "leftover",
  "offer-curve",
  "indifference-curve",
  "contract-curve",
  "lens",
  "budget-line",
];
/** Each of these has its own label. Of other layers that share a name, one label speaks for all. */
const LABELLED_APART = ["equilibrium", "budget-line"];
/** A layer that spans fewer pixels than this is lost under a marker, and its key says so. */
const TINY = 5;
/** The most of the box's width that a consumer's name may take in a label. */
const NAME_SHARE = 0.3;

/** Draws the data of `edgeworthBoxData`, which a program may have cached, combined or cut down. */
export function drawBox(box: BoxData, options: DrawOptions = {}): string {
  const figure = new Figure(options);
  const { pen, fontSize } = figure;
  const size = readVector(readObject(box, "data").size, "data.size", "positive", 2);
  const data = withTextbookNames(box);
  figure.addHeading();
  const frame = addAxes(figure, data);
  const place = ([x, y]: Point): Point => [
    frame.x + (x / size[0]) * frame.width,
    frame.y + (1 - y / size[1]) * frame.height,
  ];
  const names = data.consumers.map((name) => shortened(name, fontSize, NAME_SHARE * frame.width));
  const layers = layersOf(data, names, new Brush(pen, place));
  figure.add(
    ...layers.map(({ group, paint, lines, title }) => pen.group(group, [paint(lines)], title)),
  );

  const placer = new LabelPlacer(frame, layers, fontSize);
  const labels: string[] = [];
  const named = new Set<string>();
  const queue = LABEL_ORDER.flatMap((group) =>
    layers.filter((each) => each.group === group).reverse(),
  );
  for (const layer of queue) {
    if (named.has(layer.name) && !LABELLED_APART.includes(layer.name)) continue;
    const label = placer.place(layer);
    if (!label) continue;
    named.add(layer.name);
    labels.push(writeLabel(figure, layer, label));
  }
  figure.add(pen.group("labels", labels));

  const unnamed = queue.filter(({ name }) => !named.has(name) && named.add(name));
  figure.addLegend(unnamed.map(keyOf), figure.isNarrow ? MARGIN : frame.x);
  if (data.equilibria?.length === 0)
    figure.addParagraph("No equilibrium was found.", { fill: "faint" });
  if (data.unfinished) figure.addParagraph(unfinishedNote(data.unfinished), { fill: "faint" });

  const description = layers.map(({ title }) => `${title}.`).join(" ");
  return figure.finish(`Edgeworth box of ${listed(data.consumers)}`, description);
}

export function unfinishedNote({ layers, reason }: NonNullable<BoxData["unfinished"]>): string {
  const words = layers.map((layer) =>
    layer.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
  );
  return `Not drawn: ${listed(words)}. ${reason}`
    .replace("kappa ", "κ-")
    .replace("walrasian", "ε-Walrasian");
}

/** Unnamed consumers are A and B, and unnamed goods are x and y, as they are in a formula. */
function withTextbookNames(data: BoxData): BoxData {
  const renamed = (key: keyof typeof UNNAMED, letters: string) =>
    data[key].map((name, k) => (name === UNNAMED[key][k] ? letters[k] : name));
  return { ...data, consumers: renamed("consumers", "AB"), goods: renamed("goods", "xy") };
}

function writeLabel({ pen, fontSize }: Figure, { colour, kind }: Layer, label: Label): string {
  const { lines, center, angle, leader } = label;
  const style = { fill: colour, "text-anchor": "middle", ...turned(angle, center) };
  const parts = lines.map((line, k) => {
    const down = (k - (lines.length - 1) / 2) * LEADING * fontSize;
    return pen.text(line, [center[0], center[1] + down], fontSize, style);
  });
  if (leader) parts.push(pen.path([leader], stroke(colour, 0.7)));
  // A leader that ends in a dot means the area, and not a line near it.
  if (leader && kind === "area")
    parts.push(pen.path([[leader[0]]], stroke(colour, 3.5, { "stroke-linecap": "round" })));
  return pen.group("label", parts);
}

function keyOf({ kind, lines, wordings, paint, radius }: Layer): Key {
  const swatch = (from: Point, to: Point): Point[] => {
    if (kind === "point") return [between(from, to, 0.5)];
    const [left, right, y] = [from[0] + radius, to[0] - radius, from[1]];
    const xs = kind === "curve" ? [left, right] : [left, right, right, left];
    return xs.map((x, k) => [x, kind === "curve" ? y : y + (k < 2 ? -5 : 5)]);
  };
  const points = lines.flat();
  const isTiny = kind !== "point" && points.every((point) => distance(point, points[0]) < TINY);
  const remark = points.length === 0 ? " (empty)" : isTiny ? " (too small to see)" : "";
  return { text: wordings[0].join(" ") + remark, swatch: (from, to) => paint([swatch(from, to)]) };
}
