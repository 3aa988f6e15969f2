/** A run shows progress once it has taken this long, and then this often. */
const PROGRESS_MS = 250;
const ERASE_LINE = "\r\u001b[K";

/** The world outside, so that tests can stand in for it. */
export interface Terminal {
  version: string;
  stdin: AsyncIterable<Uint8Array>;
  stdout: { write(text: string): unknown };
  stderr: { write(text: string): unknown; isTTY?: boolean };
  now(): number;
}

/** The ways to write, which keep a line of progress out of one another's way. */
export function writersFor({ stdout, stderr, now }: Terminal) {
  let shownAt = now();
  let showing = false;
  const erase = () => {
    if (showing) stderr.write(ERASE_LINE);
    showing = false;
  };
  return {
    erase,
    print(text: string): void {
      erase();
      stdout.write(text);
    },
    note(line: string): void {
      erase();
      stderr.write(`${line}\n`);
    },
    progress(line: () => string): void {
      if (!stderr.isTTY || now() - shownAt < PROGRESS_MS) return;
      stderr.write(ERASE_LINE + line());
      [shownAt, showing] = [now(), true];
    },
  };
}

export type Writers = ReturnType<typeof writersFor>;
