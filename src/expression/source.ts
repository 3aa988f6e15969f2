import { InputError, type InputErrorCode } from "../input/error.js";
import { show } from "../input/text.js";
import type { Span } from "./tree.js";

/** A formula's text, and its place in the input. */
export interface Source {
  text: string;
  path: string;
}

/** A part of a formula as a message names it: `"x^2" at column 5`. */
export function quote({ text }: Source, { start, end }: Span): string {
  const column = Array.from(text.slice(0, start)).length + 1;
  return `${start < text.length ? show(text.slice(start, end)) : "the end"} at column ${column}`;
}

/** The error for a part of a formula. The problem reads on from the part's name. */
export function fault(source: Source, span: Span, code: InputErrorCode, problem: string) {
  return new InputError(code, source.path, `${quote(source, span)} ${problem}`);
}
