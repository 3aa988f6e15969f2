import { InputError } from "../input/error.js";
import { show, suggest } from "../input/text.js";
import { fault, type Source } from "./source.js";
import { type Token, tokenize } from "./tokens.js";
import type { Operand, Span, Syntax } from "./tree.js";

/** In characters. A CES over 1,000 goods, with weights of 17 digits, takes a third of this. */
const LONGEST = 100_000;
/** Brackets, calls and exponents within one another. It keeps every recursion off the stack's end. */
const DEEPEST = 100;
/** No float has more digits than this, and exact arithmetic on more would be slow. */
const LONGEST_NUMERAL = 400;

const FUNCTIONS = ["log", "ln", "exp", "sqrt", "min", "max"] as const;

export function isFunction(name: string): name is (typeof FUNCTIONS)[number] {
  return FUNCTIONS.some((known) => known === name);
}

/**
 * Reads a formula by this grammar, in which a numeral before a name or a bracket also multiplies:
 *
 *     sum     = product { ("+" | "-") product }
 *     product = signed { ("*" | "/") signed }
 *     signed  = { "+" | "-" } atom [ "^" signed ]
 *     atom    = numeral | name | name "(" sum { "," sum } ")" | "(" sum ")"
 */
export function parse(source: Source): Syntax {
  const { text, path } = source;
  if (text.length > LONGEST) {
    const problem = `has ${text.length} characters. A formula may have at most ${LONGEST}.`;
    throw new InputError("too-large", path, problem);
  }
  if (!text.trim())
    throw new InputError("missing", path, 'is empty. Give a formula such as "x*y".');
  return new Parser(source).formula();
}

class Parser {
  private readonly source: Source;
  private readonly tokens: Token[];
  private at = 0;
  private depth = 0;

  constructor(source: Source) {
    this.source = source;
    this.tokens = tokenize(source);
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
    const operands: Operand[] = [{ of: this.signed(), inverse: false }];
    for (;;) {
      let inverse = false;
      if (this.sees("*") || this.sees("/")) inverse = this.take().text === "/";
      else if (this.sees("(") || !["sign", "end"].includes(this.next.kind))
        this.juxtapose(operands);
      else break;
      operands.push({ of: this.signed(), inverse });
    }
    if (operands.length === 1) return operands[0].of;
    return { kind: "product", operands, ...this.since(start) };
  }

  /** Lets a factor follow with no sign only where that has one reading. */
  private juxtapose(operands: Operand[]): void {
    const { next } = this;
    const last = this.tokens[this.at - 1];
    if (last.kind !== "numeral" || next.kind === "numeral") {
      const names = last.kind === "name" && next.kind === "name";
      const quotes = names ? ", or put a name with spaces between backquotes" : "";
      const before = show(this.source.text.slice(last.start, last.end));
      throw this.error(
        next,
        `follows ${before} directly. To multiply, put * between them${quotes}.`,
      );
    }
    // 1/2x is half of x, but x/2y may be x/(2y).
    const [top, bottom] = operands.slice(-2);
    if (bottom?.inverse && !isNumeral(top.of)) {
      const problem = "may multiply or divide. Write * before it, or bracket the divisor.";
      throw this.error(next, problem);
    }
  }

  private signed(): Syntax {
    const { start } = this.next;
    if (++this.depth > DEEPEST) {
      const problem = `is nested too deeply. A formula may have at most ${DEEPEST} levels.`;
      throw fault(this.source, this.next, "too-large", problem);
    }
    let inverse = false;
    while (this.sees("+") || this.sees("-")) if (this.take().text === "-") inverse = !inverse;
    const base = this.next.start;
    let of = this.atom();
    if (this.sees("^")) {
      this.take();
      of = { kind: "power", base: of, exponent: this.signed(), ...this.since(base) };
    }
    this.depth--;
    return inverse ? { kind: "sum", operands: [{ of, inverse }], ...this.since(start) } : of;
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
    if (kind === "name" && this.sees("(")) return this.call(token);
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
    const name = token.text;
    if (!isFunction(name)) {
      const remedy = `To multiply, write * before the bracket. ${suggest(name, FUNCTIONS.slice(0, -1))}`;
      throw this.error(token, `is not a function. ${remedy}`);
    }
    const open = this.take();
    const branches = [this.sum()];
    while (this.sees(",")) {
      this.take();
      branches.push(this.sum());
    }
    this.close(open);
    const span = this.since(token.start);
    if (name === "min" || name === "max") return { kind: name, branches, ...span };
    if (branches.length === 1)
      return { kind: name === "ln" ? "log" : name, of: branches[0], ...span };
    throw this.error(span, `has ${branches.length} arguments. Give ${name} one.`);
  }

  private close(open: Token): void {
    if (this.sees(",")) throw this.error(this.next, STRAY_COMMA);
    if (!this.sees(")")) throw this.error(open, 'is never closed. Add a ")".');
    this.take();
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

/** Whether a node is a numeral, or minus one. */
function isNumeral(node: Syntax): boolean {
  if (node.kind === "sum") return node.operands.length === 1 && isNumeral(node.operands[0].of);
  return node.kind === "numeral";
}

/** The names that a formula uses, of goods and parameters alike, in their order. */
export function namesIn(text: string, path = "formula"): string[] {
  const names = tokenize({ text, path }).filter(({ kind }, at, tokens) => {
    const isCalled = tokens[at + 1]?.kind === "sign" && tokens[at + 1].text === "(";
    return kind === "quoted" || (kind === "name" && !isCalled);
  });
  return [...new Set(names.map((token) => token.text))];
}
