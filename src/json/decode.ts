import { InputError } from "../input/error.js";

/** Engines cannot hold a string much longer than twice this. */
const MOST_BYTES = 256 * 2 ** 20;
/** Bytes that are only being checked are decoded this many at a time. */
const STEP = 2 ** 16;

/** JSON text, or its bytes in UTF-8. Those are decoded a part at a time, to spare the heap. */
export type Source = string | Uint8Array;

export function checkLength(bytes: number): void {
  if (bytes <= MOST_BYTES) return;
  const problem = `The file is past the limit of ${MOST_BYTES / 2 ** 20} MB.`;
  throw new InputError("too-large", "", `${problem} Build so large an economy in code.`);
}

/** A file's content as text or bytes within the limit, or `undefined` for any other value. */
export function contentOf(input: unknown): string | Uint8Array | undefined {
  const content = ArrayBuffer.isView(input)
    ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
    : input instanceof ArrayBuffer
      ? new Uint8Array(input)
      : input;
  if (typeof content !== "string" && !(content instanceof Uint8Array)) return undefined;
  checkLength(content.length);
  return content;
}

/** The encoding that a byte-order mark gives, or else the zero byte of a first ASCII character. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    throw new InputError("unreadable", "", "The file is UTF-32, or not text. Save it as UTF-8.");
  }
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return first === 0xef && second === 0xbb && third === 0xbf ? "utf-8" : undefined;
}

export function sourceOf(content: string | Uint8Array): Source {
  if (typeof content === "string") return content;
  const encoding = markedEncoding(content);
  if (encoding === "utf-8") return content.subarray(3);
  return encoding ? decode(content, encoding, 0, content.length) : content;
}

/** The character or byte at a place, and −1 past the end. The two agree on all of JSON's marks. */
export function codeAt(source: Source, at: number): number {
  if (at >= source.length) return -1;
  return typeof source === "string" ? source.charCodeAt(at) : source[at];
}

export function textOf(source: Source, start: number, end: number): string {
  return typeof source === "string"
    ? source.slice(start, end)
    : decode(source, "utf-8", start, end);
}

/** A few characters from a place, to quote in a message. */
export function excerpt(source: Source, start: number): string {
  const part = source.slice(start, start + 80);
  const text = typeof part === "string" ? part : new TextDecoder().decode(part);
  return text.slice(0, 20).split(/[\r\n]/)[0];
}

export function placeOf(source: Source, place: number): string {
  let [line, column] = [1, 1];
  for (let at = 0; at < place; at++) {
    const code = codeAt(source, at);
    if (code === 0x0a || (code === 0x0d && codeAt(source, at + 1) !== 0x0a)) {
      line++;
      column = 1;
    } else if (typeof source === "string" || code >> 6 !== 0b10) {
      // Any byte but 10xxxxxx starts a character.
      column++;
    }
  }
  return `Line ${line}, column ${column}`;
}

export function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  try {
    for (let at = 0; at < bytes.length; at += STEP) {
      decoder.decode(bytes.subarray(at, at + STEP), { stream: at + STEP < bytes.length });
    }
    return true;
  } catch {
    return false;
  }
}

/** The refusal of bytes that are not valid in an encoding, with the line of the first that is not. */
export function undecodable(bytes: Uint8Array, encoding: string): InputError {
  const decoder = new TextDecoder(encoding);
  let line = 1;
  for (let at = 0; at < bytes.length; at += STEP) {
    const text = decoder.decode(bytes.subarray(at, at + STEP), { stream: true });
    const [before] = text.split("\ufffd", 1);
    line += before.split("\n").length - 1;
    if (before !== text) break;
  }
  const problem = `Line ${line} is not valid ${encoding.toUpperCase()}.`;
  return new InputError("unreadable", "", `${problem} Save the file as UTF-8.`);
}

function decode(bytes: Uint8Array, encoding: string, start: number, end: number): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes.subarray(start, end));
  } catch {
    throw undecodable(bytes, encoding);
  }
}
