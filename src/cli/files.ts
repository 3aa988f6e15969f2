import {
  accessSync,
  constants,
  createReadStream,
  readFileSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../input/error.js";
import { printable } from "../input/text.js";
import { checkLength } from "../json/decode.js";

const CAUSES: Record<string, string> = {
  ENOENT: "There is no such file or folder.",
  EISDIR: "It is a folder.",
  EACCES: "Permission is denied.",
  ENOSPC: "The disk is full.",
};

/** A file, or `stdin` for "-". It stops reading as soon as the limit is passed. */
export async function readInput(
  file: string,
  stdin: AsyncIterable<Uint8Array>,
): Promise<Uint8Array> {
  try {
    const stats = file === "-" ? undefined : statSync(file);
    if (stats?.isFile()) {
      checkLength(stats.size);
      return readFileSync(file);
    }
    const chunks: Uint8Array[] = [];
    let length = 0;
    for await (const chunk of file === "-" ? stdin : createReadStream(file)) {
      length += chunk.length;
      checkLength(length);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw error instanceof InputError ? error : failure("read", file, error);
  }
}

export function writeOutput(file: string, text: string): void {
  try {
    writeFileSync(file, text);
  } catch (error) {
    throw failure("write", file, error);
  }
}

/**
 * Refuses, before any search, a file to write that holds the input or cannot be written. The
 * contents are compared, as that also finds the file behind a link, a redirection or a pipe.
 */
export function checkOutput(flag: string, file: string, input: Uint8Array): void {
  let existing: Stats | undefined;
  try {
    existing = statSync(file, { throwIfNoEntry: false });
    accessSync(existing ? file : dirname(resolve(file)), constants.W_OK);
    const sameSize = existing?.isFile() && existing.size === input.length;
    if (sameSize && readFileSync(file).equals(input))
      throw new InputError("out-of-range", flag, "would overwrite the input. Name another file.");
  } catch (error) {
    throw error instanceof InputError ? error : failure("write", file, error);
  }
  if (existing?.isDirectory()) throw failure("write", file, { code: "EISDIR" });
}

export function failure(action: string, file: string, error: unknown): InputError {
  const { code = "" } = error as NodeJS.ErrnoException;
  const cause = CAUSES[code] ?? `The system says ${code}.`;
  return new InputError("unreadable", "", `Cannot ${action} "${printable(file)}". ${cause}`);
}
