import { InputError } from "../input/error.js";
import { show, suggest } from "../input/text.js";
import { fault, type Source } from "./source.js";
import { FUNCTIONS, type IsKnown, type Token, tokenize, twoReadings } from "./tokens.js";
import type { Operand, Span, Syntax } from "./tree.js";

/** In characters. A CES over 1,000 goods, with weights of 17 digits, takes a third of this. */
const LONGEST = 100_000;
/** Brackets, calls and exponents within one another. It keeps every recursion off the stack's end. */
const DEEPEST = 100;
/** No float has more digits than this, and exact arithmetic on more would be slow. */
const LONGEST_NUMERAL = 400;

/**
 * Reads a formula by this grammar. Factors side by side multiply, and a function needs no brackets
 * round one name or numeral, wherever that leaves one reading.
 *
 *     sum     = product { ("+" | "-") product }
 *     product = signed { ["*" | "/"] signed }
 *     signed  = { "+" | "-" } atom [ "^" signed ]
 *     atom    = numeral | name | "(" sum ")" | function ( "(" sum { "," sum } ")" | atom )
 */
export function parse(source: Source, isKnown: IsKnown): Syntax {
  const { text, path } = source;
  if (text.length > LONGEST) {
    const problem = `has ${text.length} characters. A formula may have at most ${LONGEST}.`;
    throw new InputError("too-large", path, problem);
  }
  if (!text.trim())
    throw new InputError("missing", path, 'is empty. Give a formula such as "x*y".');
  return new Parser(source, isKnown).formula();
}

class Parser {
  private readonly source: Source;
  private readonly tokens: Token[];
  private readonly isKnown: IsKnown;
  private at = 0;
  private depth = 0;

  constructor(source: Source, isKnown: IsKnown) {
    this.source = source;
    this.isKnown = isKnown;
    this.tokens = tokenize(source, isKnown);
  }

  formula(): Syntax {
    const tree = this.sum();
    if (this.next.kind === "end") return tree;
    throw this.error(this.next, this.sees(")") ? "closes no bracket. Remove it." : STRAY_COMMA);
  }

  private sum(): Syntax {
    const { start } = this.next;
    const operands: Operand[] = [{ of: this.product(), inverse: false }];
    while (this.sees("+") || this.sees("-")) {
      const inverse = this.take().text === "-";
      operands.push({ of: this.product(), inverse });
    }
    return operands.length === 1 ? operands[0].of : { kind: "sum", operands, ...this.since(start) };
  }

  private product(): Syntax {
    const { start } = this.next;
    const operands: Operand[] = [];
    let [previous, isBeside] = [this.at, false];
    for (let inverse = false; ; ) {
      const first = this.at;
      operands.push({ of: this.signed(), inverse });
      if (isBeside) this.checkBeside(operands, previous, first);
      previous = first;
      isBeside = this.startsFactor();
      if (!isBeside && !this.sees("*") && !this.sees("/")) break;
      inverse = !isBeside && this.take().text === "/";
    }
    if (operands.length === 1) return operands[0].of;
    return { kind: "product", operands, ...this.since(start) };
  }

  /**
   * Lets the last factor follow with no sign only where that has one reading. `previous` and `first`
   * are the places of the first words of the last two factors.
   */
  private checkBeside(operands: Operand[], previous: number, first: number): void {
    const { tokens, isKnown } = this;
    const [last, next] = [tokens[first - 1], tokens[first]];
    if (last.kind === "name" && !isKnown(last.text) && next.text === "(") {
      const remedy = suggest(last.text, FUNCTIONS);
      throw this.error(last, `is not a function, a good or a parameter. ${remedy}`);
    }
    // Other languages number their goods as x[1] or x(1).
    const [index, closer] = tokens.slice(first + 1, first + 3);
    if (
      last.kind === "name" &&
      next.text === "(" &&
      closer?.text === ")" &&
      index.kind === "numeral"
    ) {
      const span = { start: last.start, end: closer.end };
      throw twoReadings(this.source, span, last.text + index.text, `${last.text}*${index.text}`);
    }
    const areWords = [last, next].every(({ kind, text }) => kind === "name" && !isKnown(text));
    if (areWords || next.kind === "numeral") {
      const quotes = areWords ? ", or put a name with spaces between backquotes" : "";
      const remedy = `To multiply, put * between them${quotes}.`;
      throw this.error(next, `follows ${show(this.textOf(last))} directly. ${remedy}`);
    }

    // 1/2x is half of x, but x/2y may be x/(2y).
    const isHalf = last.kind === "numeral" && isNumeral(operands[operands.length - 3]?.of);
    if (operands[operands.length - 2].inverse && !isHalf) {
      if (tokens[previous - 3]?.text !== "^" || last.kind !== "numeral")
        throw this.splitAt(previous, first);
      const span = { start: tokens[previous - 2].start, end: last.end };
      throw this.error(
        span,
        `is not all in the exponent. For a fractional power, write ^(${this.textOf(span)}).`,
      );
    }
    // x^2y and x^a y^b are products, but x^ay may be x^(ay), and e^2x may be e^(2x).
    let opening = first - 1;
    while (opening > previous && /^[+-]$/.test(this.textOf(tokens[opening - 1]))) opening--;
    if (opening <= previous || tokens[opening - 1].text !== "^") return;
    const isGlued = last.kind !== "numeral" && last.end === next.start;
    if (isGlued || tokens[opening - 2].kind === "euler") throw this.splitAt(opening, first);
  }

  /** The error for a factor, from the word `first` on, that may belong with the words from `from`. */
  private splitAt(from: number, first: number): InputError {
    const { tokens, source } = this;
    const [{ start }, { end }] = [tokens[from - 2], tokens[this.at - 1]];
    const head = source.text.slice(start, tokens[from].start);
    const left = source.text.slice(tokens[from].start, tokens[first - 1].end);
    const right = source.text.slice(tokens[first].start, end);
    const readings = [`${head}(${left}*${right})`, `${head}${left}*${right}`] as const;
    return twoReadings(source, { start, end }, ...readings);
  }

  private signed(): Syntax {
    const { start } = this.next;
    this.descend();
    let inverse = false;
    while (this.sees("+") || this.sees("-")) if (this.take().text === "-") inverse = !inverse;
    const base = this.next;
    let of = this.atom();
    if (this.sees("^")) {
      this.take();
      const exponent = this.signed();
      const span = this.since(base.start);
      of =
        base.kind === "euler"
          ? { kind: "exp", of: exponent, ...span }
          : { kind: "power", base: of, exponent, ...span };
    }
    this.depth--;
    return inverse ? { kind: "sum", operands: [{ of, inverse }], ...this.since(start) } : of;
  }

  private descend(): void {
    if (++this.depth <= DEEPEST) return;
    const problem = `is nested too deeply. A formula may have at most ${DEEPEST} levels.`;
    throw fault(this.source, this.next, "too-large", problem);
  }

  private atom(): Syntax {
    if (this.sees("(")) {
      const open = this.take();
      const inner = this.sum();
      this.close(open);
      return inner;
    }
    const token = this.take();
    const { kind, text, start, end } = token;
    if (kind === "numeral") return this.numeral(token);
    if (kind === "function") return this.call(token);
    if (kind === "euler") return { kind: "exp", of: numeralAt("1", token), start, end };
    if (kind === "name" || kind === "quoted") return { kind: "name", name: text, start, end };
    throw this.error(token, "comes too soon. Put a number, a name or a bracket before it.");
  }

  private numeral(token: Token): Syntax {
    const { text, start, end } = token;
    const [digits, exponent = "0"] = text.split(/e/i);
    const size = Number(text);
    const fits = text.length <= LONGEST_NUMERAL && Math.abs(Number(exponent)) <= LONGEST_NUMERAL;
    if (fits && size < Infinity && (size > 0 || !/[1-9]/.test(digits))) {
      return { kind: "numeral", text, start, end };
    }
    throw fault(this.source, token, "out-of-range", "is beyond floating point. Change the units.");
  }

  private call(token: Token): Syntax {
    const given = this.sees("(") ? this.list() : [this.bare(token)];
    const span = this.since(token.start);
    const name = token.text;
    if (name === "min" || name === "max") return { kind: name, branches: given, ...span };
    if (given.length !== (name === "pow" ? 2 : 1)) {
      const has = given.length === 1 ? "one argument" : `${given.length} arguments`;
      throw this.error(span, `has ${has}. Give ${name} ${name === "pow" ? "two" : "one"}.`);
    }
    const [of, exponent] = given;
    if (name === "pow") return { kind: "power", base: of, exponent, ...span };
    if (name === "exp" || name === "sqrt" || name === "abs") return { kind: name, of, ...span };
    if (name !== "log10") return { kind: "log", of, ...span };
    const operands = [of, numeralAt("10", span)].map(
      (of, k): Operand => ({ of: { kind: "log", of, ...span }, inverse: k > 0 }),
    );
    return { kind: "product", operands, ...span };
  }

  private list(): Syntax[] {
    const open = this.take();
    const entries = [this.sum()];
    while (this.sees(",")) {
      this.take();
      entries.push(this.sum());
    }
    this.close(open);
    return entries;
  }

  /** The argument of ln x or √x. Only a sum or another function may go on from it. */
  private bare(call: Token): Syntax {
    const name = this.textOf(call);
    if (call.text === "min" || call.text === "max")
      throw this.error(call, `has no brackets. Write ${name}(x, y).`);
    this.descend();
    const { start } = this.next;
    const of = this.atom();
    this.depth--;
    const isJoined = this.sees("*") || this.sees("/");
    const goesOn = isJoined || this.sees("^") || this.startsFactor();
    const isApart = !this.sees("^") && this.tokens[this.at + Number(isJoined)].kind === "function";
    if (!goesOn || isApart) return of;
    const inner = this.textOf(this.since(start));
    const sign = this.startsFactor() ? "*" : this.take().text;
    const rest = this.next.start;
    this.signed();
    const more = sign + this.textOf(this.since(rest));
    const readings = [`${name}(${inner}${more})`, `${name}(${inner})${more}`] as const;
    throw twoReadings(this.source, this.since(call.start), ...readings);
  }

  private close(open: Token): void {
    if (this.sees(",")) throw this.error(this.next, STRAY_COMMA);
    const closer = ")]}"["([{".indexOf(this.textOf(open))];
    if (this.textOf(this.next) !== closer)
      throw this.error(open, `is never closed. Add a "${closer}".`);
    this.take();
  }

  private startsFactor(): boolean {
    return this.sees("(") || !["sign", "end"].includes(this.next.kind);
  }

  private textOf({ start, end }: Span): string {
    return this.source.text.slice(start, end);
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private sees(sign: string): boolean {
    return this.next.kind === "sign" && this.next.text === sign;
  }

  private take(): Token {
    return this.tokens[this.at++];
  }

  private since(start: number): Span {
    return { start, end: this.tokens[this.at - 1].end };
  }

  private error(span: Span, problem: string): InputError {
    return fault(this.source, span, "unreadable", problem);
  }
}

const STRAY_COMMA = "separates nothing. Write decimals with a point, as in 0.5.";

function numeralAt(text: string, { start, end }: Span): Syntax {
  return { kind: "numeral", text, start, end };
}

/** Whether a node is a numeral, or minus one. */
function isNumeral(node: Syntax | undefined): boolean {
  if (node?.kind === "sum") return node.operands.length === 1 && isNumeral(node.operands[0].of);
  return node?.kind === "numeral";
}

/** The names that a formula uses, of goods and parameters alike, in their order. */
export function namesIn(text: string, isKnown: IsKnown): string[] {
  const tokens = tokenize({ text, path: "formula" }, isKnown);
  const names = tokens.filter(({ kind }) => kind === "name" || kind === "quoted");
  return [...new Set(names.map((token) => token.text))];
}
