import { InputError } from "../input/error.js";

/** Engines cannot hold a string much longer than twice this. */
const MOST_BYTES = 256 * 2 ** 20;

export function checkLength(bytes: number): void {
  if (bytes <= MOST_BYTES) return;
  const problem = `The document is past the limit of ${MOST_BYTES / 2 ** 20} MB.`;
  throw new InputError("too-large", "", `${problem} Build so large an economy in code.`);
}

/** The text of UTF-8 or UTF-16 bytes, with or without a byte-order mark. */
export function decode(bytes: Uint8Array): string {
  checkLength(bytes.length);
  // A document starts with an ASCII character, so without a mark the zero byte gives the order.
  const [first, second] = bytes;
  const big = (first === 0xfe && second === 0xff) || first === 0;
  const little = (first === 0xff && second === 0xfe) || second === 0;
  const encoding = big ? "utf-16be" : little ? "utf-16le" : "utf-8";
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const [before] = new TextDecoder(encoding).decode(bytes).split("\ufffd", 1);
    const problem = `Line ${before.split("\n").length} is not valid ${encoding.toUpperCase()}.`;
    throw new InputError("unreadable", "", `${problem} Save the file as UTF-8.`);
  }
  if (!text.slice(0, 2).includes("\0")) return text;
  throw new InputError("unreadable", "", "The file is UTF-32, or not text. Save it as UTF-8.");
}
