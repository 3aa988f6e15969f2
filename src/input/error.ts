/** The kind of mistake, for programs that treat some kinds differently. */
export type InputErrorCode =
  | "missing"
  | "wrong-type"
  | "wrong-length"
  | "out-of-range"
  | "unknown-key"
  | "unknown-family"
  | "not-concave"
  | "unowned-good"
  | "unbalanced"
  | "bad-oracle"
  | "unsupported"
  | "too-large"
  | "unreadable";

const BRAND = Symbol.for("edgeworth.InputError");

/** Input that the library cannot use. The message gives the place, the value and the remedy. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly code: InputErrorCode;
  /** Where the mistake is, such as `consumers[3].endowment[1]`. */
  readonly path: string;
  /** The message without the path. */
  readonly problem: string;

  constructor(code: InputErrorCode, path: string, problem: string) {
    super(path ? `${path}: ${problem}` : problem);
    this.code = code;
    this.path = path;
    this.problem = problem;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** A program can load both the CommonJS build and the ES module, and each has its own class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a user's subclass keeps the ordinary test.
    const { prototype } = this;
    if (prototype === InputError.prototype) return BRAND in Object(value);
    return Object.prototype.isPrototypeOf.call(prototype, value as object);
  }
}
