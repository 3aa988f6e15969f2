import { InputError } from "../../input/error.js";
import { readNumber, readObject, readText } from "../../input/read.js";
import { show, suggest } from "../../input/text.js";
import type { Point } from "./geometry.js";
import { type Attributes, escaped, Pen, type Theme } from "./pen.js";
import { BOLD, FONT, LEADING, widthOf, wrapped } from "./text.js";

export const DRAW_OPTIONS = ["width", "theme", "title", "heading"];
const THEMES: Theme[] = ["auto", "light", "dark"];

/** Between these widths the layout changes. Beyond them, the picture is scaled as a whole. */
const NARROWEST = 260;
const WIDEST = 760;
/** Below this width a picture is laid out for a phone. */
const NARROW = 480;
/** The space around the edge of a picture. */
export const MARGIN = 8;
/** The smallest text, which is that of the numbers on an axis. */
export const SMALL_TEXT = 11;
export const STRONG = { "font-weight": 600 };
const SWATCH = { width: 26, gap: 7, apart: 20 };

export interface DrawOptions {
  /** In pixels, 640 by default. The picture is laid out for it, so that the text stays legible. */
  width?: number | undefined;
  /** `"auto"`, the default, follows the reader's colour scheme. */
  theme?: Theme | undefined;
  /** The picture's name for screen readers and tooltips. */
  title?: string | undefined;
  /** A line of text above the picture. It is the `title` too, unless that is given. */
  heading?: string | undefined;
}

/** An entry of a legend. Its swatch is drawn between two points. */
export interface Key {
  text: string;
  swatch(from: Point, to: Point): string;
}

/** A picture that grows downwards as parts are added. It paints its own ground. */
export class Figure {
  readonly pen: Pen;
  /** The width to lay out for. */
  readonly width: number;
  readonly isNarrow: boolean;
  readonly fontSize: number;
  /** How far down the picture is filled. */
  bottom = MARGIN;
  private readonly shownWidth: number;
  private readonly title: string | undefined;
  private readonly heading: string | undefined;
  private readonly parts: string[] = [];

  constructor(options: DrawOptions) {
    const {
      width = 640,
      theme = "auto",
      title,
      heading,
    } = readObject(options, "options", DRAW_OPTIONS);
    if (!THEMES.includes(theme)) {
      const problem = `is ${show(theme)}. ${suggest(String(theme), THEMES)}`;
      throw new InputError("out-of-range", "options.theme", problem);
    }
    this.pen = new Pen(theme);
    this.shownWidth = readNumber(width, "options.width", "positive");
    this.width = Math.min(WIDEST, Math.max(NARROWEST, width));
    this.isNarrow = width < NARROW;
    this.fontSize = this.isNarrow ? 12 : 13;
    this.heading = heading === undefined ? undefined : readText(heading, "options.heading");
    this.title = title === undefined ? this.heading : readText(title, "options.title");
  }

  add(...parts: string[]): void {
    this.parts.push(...parts);
  }

  /** Adds the caller's heading, or else the picture's own if it has one. */
  addHeading(own?: string): void {
    const heading = this.heading ?? own;
    if (heading) this.addParagraph(heading, STRONG, this.fontSize + 3);
  }

  /** Adds text at the bottom, in as many lines as it needs. */
  addParagraph(text: string, style: Attributes = {}, fontSize = this.fontSize): void {
    const step = LEADING * fontSize + 2;
    const room = (this.width - 2 * MARGIN) / (style["font-weight"] ? BOLD : 1);
    const lines = wrapped(text, fontSize, room);
    const written = lines.map((line, k) =>
      this.pen.text(line, [MARGIN, this.bottom + (k + 0.5) * step], fontSize, style),
    );
    this.add(this.pen.group("note", written));
    this.bottom += lines.length * step + 4;
  }

  /** Adds a legend at the bottom, with as many entries to a row as fit. */
  addLegend(keys: Key[], left = MARGIN): void {
    if (keys.length === 0) return;
    const { pen, fontSize } = this;
    const step = LEADING * fontSize + 4;
    const indent = SWATCH.width + SWATCH.gap;
    const right = this.width - MARGIN;
    let x = Infinity;
    const entries = keys.map(({ text, swatch }) => {
      if (x + indent + widthOf(text, fontSize) > right)
        [x, this.bottom] = [left, this.bottom + step];
      const y = this.bottom - step / 2;
      const lines = wrapped(text, fontSize, right - x - indent);
      const written = lines.map((line, k) => pen.text(line, [x + indent, y + k * step], fontSize));
      const entry = pen.element("g", {}, swatch([x, y], [x + SWATCH.width, y]) + written.join(""));
      this.bottom += (lines.length - 1) * step;
      x += indent + widthOf(text, fontSize) + SWATCH.apart;
      return entry;
    });
    this.add(pen.group("legend", entries));
    this.bottom += 4;
  }

  /** The SVG text. `description` tells a screen reader what the picture shows. */
  finish(defaultTitle: string, description: string): string {
    const { pen, width, shownWidth } = this;
    const height = Math.ceil(this.bottom + MARGIN / 2);
    const parts = [
      pen.element("title", {}, escaped(this.title ?? defaultTitle)),
      pen.element("desc", {}, escaped(description)),
      pen.style(),
      pen.element("rect", { width, height, rx: 6, fill: "paper" }),
      ...this.parts,
    ];
    const root = {
      xmlns: "http://www.w3.org/2000/svg",
      viewBox: `0 0 ${width} ${height}`,
      width: shownWidth,
      height: Math.ceil((shownWidth * height) / width),
      role: "img",
      "font-family": FONT,
      "stroke-linejoin": "round",
      "fill-rule": "evenodd",
    };
    return `${pen.element("svg", root, `\n${parts.filter(Boolean).join("\n")}\n`)}\n`;
  }
}
