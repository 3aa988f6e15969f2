import { createReadStream, statSync, writeFileSync } from "node:fs";
import { InputError } from "../input/error.js";
import { printable } from "../input/text.js";
import { checkLength } from "../json/decode.js";

const CAUSES: Record<string, string> = {
  ENOENT: "There is no such file or folder.",
  EISDIR: "It is a folder.",
  EACCES: "Permission is denied.",
};

/** A file, or `stdin` for "-". It stops reading as soon as the limit is passed. */
export async function readInput(
  file: string,
  stdin: AsyncIterable<Uint8Array>,
): Promise<Uint8Array> {
  try {
    if (file !== "-") checkLength(statSync(file).size);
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

export function isSameFile(first: string, second: string): boolean {
  try {
    const [a, b] = [statSync(first), statSync(second)];
    return a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

function failure(action: string, file: string, error: unknown): InputError {
  const { code = "" } = error as NodeJS.ErrnoException;
  const cause = CAUSES[code] ?? `The system says ${code}.`;
  return new InputError("unreadable", "", `Cannot ${action} "${printable(file)}". ${cause}`);
}
