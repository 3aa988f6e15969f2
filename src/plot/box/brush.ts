import { distance, type Point } from "../drawing/geometry.js";
import type { Subject } from "../drawing/labels.js";
import { type Attributes, type Colour, type Pen, stroke } from "../drawing/pen.js";
import type { Band } from "./types.js";

/** A band that is nowhere wider than this many pixels is drawn as a curve. */
const THIN = 6;
export const ROUND = { "stroke-linecap": "round" };

/** A shape in pixels, and how it looks. */
export interface Shape extends Pick<Subject, "kind" | "lines" | "radius"> {
  /** The colour of its label. */
  colour: Colour;
  /** Draws any lines in its style, so that the legend can have a sample. */
  paint(lines: Point[][]): string;
}

export function tint(fill: Colour, opacity: number): Attributes {
  return { fill, "fill-opacity": opacity };
}

/** Turns amounts of goods into shapes. */
export class Brush {
  readonly pen: Pen;
  private readonly place: (point: Point) => Point;

  constructor(pen: Pen, place: (point: Point) => Point) {
    this.pen = pen;
    this.place = place;
  }

  /** The lines are drawn once in each style. */
  shape(kind: Shape["kind"], lines: Point[][], colour: Colour, ...styles: Attributes[]): Shape {
    return {
      kind,
      lines: lines.map((line) => line.map(this.place)),
      radius: Math.max(...styles.map((style) => Number(style["stroke-width"] ?? 1))) / 2,
      colour,
      paint: (each) => styles.map((style) => this.pen.path(each, style, kind === "area")).join(""),
    };
  }

  curve(lines: Point[][], colour: Colour, width: number, more: Attributes = {}): Shape {
    return this.shape("curve", lines, colour, stroke(colour, width, more));
  }

  /** A curve of one width, or where the bands are wide, an area with an edge of another. */
  bands(
    bands: Band[],
    colour: Colour,
    widths: { curve: number; area: number },
    more: Attributes = {},
  ): Shape {
    const isThin = bands.every(({ left, right }) =>
      left.every((point, k) => distance(this.place(point), this.place(right[k])) <= THIN),
    );
    const kind = isThin ? "curve" : "area";
    const inside = { ...tint(colour, 0.13), "fill-rule": "nonzero" };
    return this.shape(
      kind,
      bands.map(ringOf),
      colour,
      stroke(colour, widths[kind], { ...ROUND, ...inside, ...more }),
    );
  }

  /** A hollow marker around a point, or a hollow bar along a line. */
  outline(points: Point[], size: number, cap: "round" | "square"): Shape {
    const ends = { "stroke-linecap": cap };
    const styles = [stroke("ink", size, ends), stroke("paper", size - 3.6, ends)];
    return this.shape(points.length > 1 ? "curve" : "point", [points], "ink", ...styles);
  }

  dot(point: Point, colour: Colour): Shape {
    return this.shape(
      "point",
      [[point]],
      colour,
      stroke("paper", 10.5, ROUND),
      stroke(colour, 8, ROUND),
    );
  }
}

export function ringOf({ left, right }: Band): Point[] {
  return [...left, ...[...right].reverse(), ...left.slice(0, 1)];
}
