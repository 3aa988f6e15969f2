import { printable } from "../input/text.js";

export type Theme = "auto" | "light" | "dark";

/**
 * Each colour on a light and on a dark ground. The hues are Okabe and Ito's, for colour-blind eyes.
 */
const COLOURS = {
  paper: ["#ffffff", "#14171c"],
  ink: ["#1b1f24", "#e8eaed"],
  faint: ["#6b7280", "#9aa3af"],
  first: ["#0072b2", "#56b4e9"],
  second: ["#c45100", "#f0a020"],
  gains: ["#00805e", "#2fc79b"],
  region: ["#a84f86", "#e39bc4"],
};

type Colour = keyof typeof COLOURS;
export type Attributes = { fill?: Colour | "none" | `url(${string})`; stroke?: Colour } & Record<
  string,
  unknown
>;

/** Writes SVG elements in a theme. The picture paints its own ground, so any page will do. */
export class Pen {
  readonly theme: Theme;

  constructor(theme: Theme) {
    this.theme = theme;
  }

  /**
   * `content` is markup. Colours are attributes, so that they hold where style sheets are ignored.
   */
  element(name: string, attributes: Attributes, content?: string): string {
    const all: Record<string, unknown> = { ...attributes };
    for (const paint of ["fill", "stroke"] as const) {
      const colour = attributes[paint] as Colour;
      if (!(colour in COLOURS)) continue;
      all[paint] = COLOURS[colour][Number(this.theme === "dark")];
      if (this.theme === "auto") all.class = `${all.class ?? ""} ew-${paint}-${colour}`.trim();
    }
    const written = Object.entries(all).map(
      ([key, value]) => ` ${key}="${escaped(String(value))}"`,
    );
    return `<${name}${written.join("")}${content === undefined ? "/>" : `>${content}</${name}>`}`;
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

/** Text as text, without the characters that XML cannot hold. */
export function escaped(text: string): string {
  return printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
