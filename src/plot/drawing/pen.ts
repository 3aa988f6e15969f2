import { printable } from "../../input/text.js";
import type { Point } from "./geometry.js";

export type Theme = "auto" | "light" | "dark";

/**
 * Each colour on a light and on a dark ground. The hues are Okabe and Ito's, for colour-blind eyes.
 */
const COLOURS = {
  paper: ["#ffffff", "#14171c"],
  ink: ["#1b1f24", "#e8eaed"],
  faint: ["#626a78", "#9aa3af"],
  first: ["#0072b2", "#56b4e9"],
  second: ["#c45100", "#f0a020"],
  pale: ["#8fc0dc", "#3b7ba3"],
  gains: ["#007a5a", "#2fc79b"],
  region: ["#a3427f", "#e39bc4"],
};

/** How far a line's baseline lies below its middle, in ems. */
const BASELINE = 0.35;

export type Colour = keyof typeof COLOURS;
export type Attributes = { fill?: Colour | "none"; stroke?: Colour } & Record<string, unknown>;

/**
 * Writes SVG elements in a theme. Nothing has an id, so pictures in one page cannot depend on each
 * other, and colours are attributes, so that they hold where style sheets are ignored.
 */
export class Pen {
  readonly theme: Theme;

  constructor(theme: Theme) {
    this.theme = theme;
  }

  /** `content` is markup. */
  element(name: string, attributes: Attributes, content?: string): string {
    const all: Record<string, unknown> = { ...attributes };
    for (const paint of ["fill", "stroke"] as const) {
      const colour = attributes[paint];
      if (colour === undefined || colour === "none") continue;
      all[paint] = COLOURS[colour][Number(this.theme === "dark")];
      if (this.theme === "auto") all.class = `${all.class ?? ""} ew-${paint}-${colour}`.trim();
    }
    const written = Object.entries(all).map(
      ([key, value]) => ` ${key}="${escaped(String(value))}"`,
    );
    return `<${name}${written.join("")}${content === undefined ? "/>" : `>${content}</${name}>`}`;
  }

  /** A named group, with a tooltip if it has a `title`. */
  group(name: string, parts: string[], title?: string): string {
    const tooltip = title === undefined ? "" : this.element("title", {}, escaped(title));
    return this.element("g", { class: `ew-${name}` }, parts.join("") + tooltip);
  }

  path(lines: Point[][], style: Attributes, closed = false): string {
    const d = lines.map((line) => pathOf(line, closed)).join("");
    return this.element("path", { d, fill: "none", ...style });
  }

  /** A line of text, whose middle is at the height of the point. */
  text(content: string, [x, y]: Point, fontSize: number, style: Attributes = {}): string {
    const place = { x: rounded(x), y: rounded(y + BASELINE * fontSize), "font-size": fontSize };
    return this.element("text", { ...place, fill: "ink", ...style }, escaped(content));
  }

  /** The rules that follow the reader's colour scheme. */
  style(): string {
    if (this.theme !== "auto") return "";
    const rules = Object.entries(COLOURS).map(
      ([name, [, dark]]) => `.ew-fill-${name}{fill:${dark}}.ew-stroke-${name}{stroke:${dark}}`,
    );
    return `<style>@media (prefers-color-scheme:dark){${rules.join("")}}</style>`;
  }
}

export function stroke(colour: Colour, width: number, more: Attributes = {}): Attributes {
  return { stroke: colour, "stroke-width": width, ...more };
}

/** The attribute that turns text by an angle in radians, about a point. */
export function turned(angle: number, [x, y]: Point): Attributes {
  const degrees = rounded((angle * 180) / Math.PI);
  return degrees ? { transform: `rotate(${degrees} ${rounded(x)} ${rounded(y)})` } : {};
}

/** Text as text, without the characters that XML cannot hold. */
export function escaped(text: string): string {
  return printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function rounded(pixels: number): number {
  return Math.round(pixels * 10) / 10;
}

function pathOf(points: Point[], closed: boolean): string {
  const steps = points.map(([x, y]) => `${rounded(x)} ${rounded(y)}`);
  const distinct = steps.filter((step, k) => step !== steps[k - 1]);
  // A lone point needs a stroke of no length, for its cap to show.
  return `M${distinct.join("L")}${distinct.length === 1 ? "h0.01" : closed ? "Z" : ""}`;
}
