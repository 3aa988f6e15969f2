import { describe, expect, it } from "vitest";
import { namesIn, parse } from "../../src/expression/parse.js";
import { formulaUtility } from "../../src/formula/index.js";
import { InputError } from "../../src/index.js";
import { expectRefusal } from "../expect.js";
import { utilityOf } from "../formula/formulas.js";
import { seeded, times } from "../random.js";

describe("the grammar", () => {
  const [x, y, z] = [2, 3, 5];
  it.each([
    ["x + 4*y/2", x + 2 * y],
    ["z - 1 - 2 + x", z - 3 + x],
    ["x/2/4", x / 8],
    ["-x^-2", -(x ** -2)],
    ["-2^2 + x", x - 4],
    ["x^2^-1", Math.sqrt(x)],
    ["x**.5 * y**5e-1", Math.sqrt(x * y)],
    ["2x + 3(y + z)", 2 * x + 3 * (y + z)],
    ["2x^0.5", 2 * Math.sqrt(x)],
    ["x^2y", x * x * y],
    ["1/2x + 2 log(y)", x / 2 + 2 * Math.log(y)],
    ["2e1x + 2exp(1)*y", 20 * x + 2 * Math.E * y],
    ["--x + +y", x + y],
    ["−2^(−x) + ln(y)·2", -(2 ** -x) + 2 * Math.log(y)],
    ["min(x, y, 7) + max(1, 2)*sqrt(z)", x + 2 * Math.sqrt(z)],
    ["2 ln x1 + ln x2", 2 * Math.log(x) + Math.log(y)],
    ["x2√x1", y * Math.sqrt(x)],
    ["Min{x, 2y} + [z + 1]", x + z + 1],
    ["xy", x * y],
    ["x + y – 1", x + y - 1],
    ["x y^2 z", x * y * y * z],
    ["x1x2x3", x * y * z],
    ["x_1 x₂x₃", x * y * z],
    ["x1(x2 + 1)", x * (y + 1)],
    ["(x + 1)(y + 1)", (x + 1) * (y + 1)],
    ["pow(x, 2)*y", x * x * y],
    ["log10(x) + y", Math.log10(x) + y],
    ["1 - e^-x - e^(-2y)", 1 - Math.exp(-x) - Math.exp(-2 * y)],
    ["x1 + x3\n\t+ (-2)^2*y", x + z + 4 * y],
  ])("reads %j", (formula, value) => {
    expect(utilityOf(formula).value([x, y, z])).toBeCloseTo(value, 13);
  });

  it("reads a declared name as itself, before any other reading", () => {
    const goods = ["lab.CHN", "e", "ab", "a", "b"];
    const utility = formulaUtility({ formula: "lab.CHN + e^0.5 + ab", goods });
    expect(utility.value([1, 4, 10, 100, 100])).toBe(13);
    const make = () => formulaUtility({ formula: "abe", goods });
    expectRefusal(make, "unreadable", "formula", "a*b*e", "ab*e");
  });

  it("takes names of any script, in any normal form, and others between backquotes", () => {
    const goods = ["olive oil", "café".normalize("NFD"), "米", "log", "__proto__"];
    const formula = "`olive oil` + 2café + α*米 + log + log(log) + __proto__";
    const utility = formulaUtility({ formula, goods, parameters: { α: 3 } });
    expect(utility.value([1, 10, 100, 1, 1000])).toBe(1322);
    expect(namesIn(formula, (name) => name === "log")).toEqual([
      "olive oil",
      "café",
      "α",
      "米",
      "log",
      "__proto__",
    ]);
  });
});

describe("a mistake is named with its column and remedy", () => {
  it.each([
    ["x 2", "unreadable", '"2" at column 3', "put * between them"],
    ["olive oil", "unreadable", "column 7", "backquotes"],
    ["x[1]^0.3*x[2]^0.7", "unreadable", "x1 or x*1"],
    ["log(x(2))", "unreadable", "x2 or x*2"],
    ["x^1/2 y", "unreadable", "write ^(1/2)"],
    ["2lnx", "unknown-key", "ln(x)"],
    ["x/2y", "unreadable", "x/(2*y) or x/2*y"],
    ["1/xy", "unreadable", "1/(x*y) or 1/x*y"],
    ["ln 2x", "unreadable", "ln(2*x) or ln(2)*x"],
    ["ln x^2", "unreadable", "ln(x^2) or ln(x)^2"],
    ["√xy", "unreadable", "√(x*y) or √(x)*y"],
    ["-e^-2x", "unreadable", "e^(-2*x) or e^-2*x"],
    ["min x, y", "unreadable", "column 1", "min(x, y)"],
    ["|x - y|", "unreadable", "column 1", "abs(x - y)"],
    ["x + sqr(y)", "unreadable", "column 5", 'Did you mean "sqrt"'],
    ["log(x", "unreadable", '"(" at column 4', "never closed"],
    ["x + y)", "unreadable", "column 6", "closes no bracket"],
    ["x +", "unreadable", "the end at column 4", "Put a number"],
    ["x * / y", "unreadable", '"/" at column 5', "Put a number"],
    ["0,5*x", "unreadable", "column 2", "0.5"],
    ["log(x, 2)", "unreadable", "column 1", "Give log one"],
    ["u = x*y", "unreadable", "column 3", "right-hand side"],
    ["Math.log(x)", "unreadable", "column 5", "Write log(x)"],
    ["[x)", "unreadable", "column 1", 'Add a "]"'],
    ["x²", "unreadable", "column 2", "x^2"],
    ["`olive oil", "unreadable", "column 1", "two backquotes"],
    ["𝑥 + $", "unreadable", "column 5", "Use numbers"],
    ["e*x", "unknown-key", "column 1", "exp(1)"],
    ["sqrt + x", "unknown-key", "column 1", "sqrt(x)"],
    ["x + toString", "unknown-key", "column 5", "neither a good nor a parameter"],
    ["x4", "unknown-key", "column 1", "x, y, z"],
    ["x^y", "unsupported", "column 1", "exp(b*log(a))"],
    ["1e999*x", "out-of-range", "column 1", "Change the units"],
    ["x/(0.3 - 0.1 - 0.2)", "out-of-range", "column 4", "divides by it"],
    ["log(1 - 2)*x", "out-of-range", "column 5", "no logarithm"],
    ["(-2)^0.5*x", "out-of-range", "column 1", "base positive"],
    [" ", "missing", "is empty", "x*y"],
  ])("%j", (formula, code, ...words) => {
    expectRefusal(() => utilityOf(formula), code, "formula", ...words);
  });

  it("refuses bad goods and parameters", () => {
    const make = (more) => () => formulaUtility({ formula: "a*x", goods: ["x"], ...more });
    expectRefusal(make({ goods: undefined }), "missing", "goods", "names");
    expectRefusal(make({ goods: ["x", "x"] }), "out-of-range", "goods[1]", "again");
    expectRefusal(make({ goods: ["x", 1] }), "wrong-type", "goods[1]");
    expectRefusal(make({ parameters: { a: Number.NaN } }), "out-of-range", "parameters.a");
    expectRefusal(make({ parameters: { a: "x" } }), "wrong-type", "parameters.a");
    expectRefusal(make({ parameters: { a: 1, x: 1 } }), "out-of-range", "formula", "both");
    expectRefusal(make({ params: {} }), "unknown-key", "params", "parameters");
    expectRefusal(make({ formula: (x) => x }), "wrong-type", "formula");
  });
});

describe("limits", () => {
  it("refuses a formula that is too long or too deep", () => {
    expectRefusal(() => utilityOf("x+".repeat(60_000)), "too-large", "formula", "100000");
    for (const opening of ["(", "log(", "2^", "-("]) {
      expectRefusal(() => utilityOf(`${opening.repeat(20_000)}x`), "too-large", "formula", "100");
    }
  });

  it("refuses a formula whose analysis or solution would be too large", () => {
    const squares = `(${times(900, (j) => `x${j + 1}`).join("+")})^2`;
    expectRefusal(
      () => utilityOf(`${squares} - 2*${squares.replace("+", "+2")}`, {}, 900),
      "too-large",
      "formula",
      "fewer terms",
    );
    const branches = `min(${times(4000, (k) => `log(x+${k}y)`)})`;
    expectRefusal(() => utilityOf(branches), "too-large", "formula", "3000");
  });

  it("takes what is within them", () => {
    expect(utilityOf(`${"x+".repeat(20_000)}y`).value([1, 1, 1])).toBe(20_001);
    expect(utilityOf(`${"sqrt(y+".repeat(98)}x${")".repeat(98)}`).shapeProved).toBe(true);
    expect(utilityOf(`x*(${"0.1+".repeat(20_000)}1-2000)`).value([1, 1, 1])).toBe(1);
  });

  it("refuses constants that overflow", () => {
    expect(utilityOf("exp(a)*x + y", { a: 1 }).shapeProved).toBe(true);
    for (const a of [1000, -1000]) {
      expectRefusal(() => utilityOf("exp(a)*x + y", { a }), "out-of-range", "formula", "floating");
    }
    expectRefusal(() => utilityOf("9^9^9^9*x + y"), "out-of-range", "formula", "floating point");
  });
});

it("answers any jumble of words with a utility or an InputError", () => {
  const words = "x y 2 .5 1e3 0 a + + - * / ^ ** ( ( ) ) , log( exp( min( sqrt( ` é .".split(" ");
  const random = seeded(1);
  let accepted = 0;
  for (let trial = 0; trial < 6000; trial++) {
    const text = times(random.integer(1, 7), () => random.pick(words)).join(random.pick(["", " "]));
    try {
      const value = utilityOf(text, { a: 2 }, 2).value([1.5, 2.5]);
      expect(value, text).not.toBeNaN();
      expect(parse({ text, path: "" }, (name) => "xya".includes(name)).end).toBeLessThanOrEqual(
        text.length,
      );
      accepted++;
    } catch (error) {
      expect(error, text).toBeInstanceOf(InputError);
    }
  }
  expect(accepted).toBeGreaterThan(200);
});
