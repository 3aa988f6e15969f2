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
  }
}
