import { InputError } from "../input/error.js";
import { show } from "../input/text.js";
import { isUtf8, markedEncoding, undecodable } from "../json/decode.js";

/** A file is decoded and split this many bytes at a time, so that its text is never held whole. */
const CHUNK = 2 ** 18;

const WESTERN = "windows-1252";
/** What other code pages look like in it: a run of accents, a capital within a word, an odd sign. */
const NOT_WESTERN = /[^\p{ASCII}\s]{4}|[a-z][À-ÖØ-ÞŒŠŽŸ]|[\x80-\x9f¤¦¨¬¯¶¸ƒˆ˜‰‹›]/u;

/** Files that are taken for tables, by how their bytes start. */
const OTHER_FORMATS: [RegExp, string][] = [
  [
    /^504b0304/,
    "is a workbook or a zip archive. Save the sheet as CSV, or give parseTable its rows of cells.",
  ],
  [/^d0cf11e0/, "is an old Excel workbook, or one with a password. Save it as .xlsx or CSV."],
  [/^1f8b/, "is compressed with gzip. Unpack it first."],
  [/^25504446/, "is a PDF. Save the table as CSV."],
];

export interface Chunk {
  /** With every line ending as "\n". */
  text: string;
  /** The share of the input that has been decoded. */
  share: number;
}

export interface Decoded {
  chunks(): Iterable<Chunk>;
  /** The encoding, unless it is Unicode. */
  encoding?: string | undefined;
}

/** A mark in the file decides, then the option. Otherwise it is UTF-8, or else Windows-1252. */
export function decodeTable(content: string | Uint8Array, option: string | undefined): Decoded {
  if (typeof content === "string")
    return { chunks: () => withPlainLines(slices(content.replace(/^\ufeff/, ""))) };
  const opening = Array.from(content.subarray(0, 4), (byte) => byte.toString(16).padStart(2, "0"));
  const format = OTHER_FORMATS.find(([pattern]) => pattern.test(opening.join("")));
  if (format) throw new InputError("unreadable", "", `The file ${format[1]}`);

  const given = option === undefined ? undefined : readEncoding(option);
  const encoding =
    markedEncoding(content) ?? given ?? (isUtf8(content) ? "utf-8" : assumeWestern(content));
  return {
    chunks: () => withPlainLines(decoded(content, encoding)),
    encoding: encoding.startsWith("utf-") ? undefined : encoding,
  };
}

function readEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    const remedy = 'Give a name such as "utf-8", "windows-1251", "macintosh" or "shift_jis".';
    throw new InputError("unsupported", "options.encoding", `is ${show(label)}. ${remedy}`);
  }
}

/**
 * Any bytes can be read as Windows-1252, so it is assumed only where the result looks like a western
 * language, and no part of the file is UTF-8. Otherwise one name could silently become two.
 */
function assumeWestern(bytes: Uint8Array): string {
  const anyOf = (encoding: string, pattern: RegExp) => {
    for (const { text } of decoded(bytes, encoding, false)) if (pattern.test(text)) return true;
    return false;
  };
  if (!anyOf("utf-8", /[^\p{ASCII}\ufffd]/u) && !anyOf(WESTERN, NOT_WESTERN)) return WESTERN;
  const remedy =
    'Or, if it is all in one encoding, such as "windows-1251", name that in options.encoding.';
  throw new InputError("unreadable", "", `${undecodable(bytes, "utf-8").message} ${remedy}`);
}

function* slices(text: string): Iterable<Chunk> {
  for (let at = 0; at < text.length; at += CHUNK) {
    yield { text: text.slice(at, at + CHUNK), share: Math.min(1, (at + CHUNK) / text.length) };
  }
}

function* decoded(bytes: Uint8Array, encoding: string, fatal = true): Iterable<Chunk> {
  const decoder = new TextDecoder(encoding, { fatal });
  for (let at = 0; at < bytes.length; at += CHUNK) {
    const share = Math.min(1, (at + CHUNK) / bytes.length);
    let text: string;
    try {
      // Always as a stream: some releases of Node otherwise read Windows-1252 as Latin-1.
      text = decoder.decode(bytes.subarray(at, at + CHUNK), { stream: true });
      if (share === 1) text += decoder.decode();
    } catch {
      throw undecodable(bytes, encoding);
    }
    yield { text, share };
  }
}

/** One file can have line endings of three kinds, and DOS ended it with a mark of its own. */
function* withPlainLines(chunks: Iterable<Chunk>): Iterable<Chunk> {
  let afterReturn = false;
  for (const { text, share } of chunks) {
    const start = afterReturn && text[0] === "\n" ? 1 : 0;
    const end = share === 1 && text.endsWith("\x1a") ? -1 : undefined;
    afterReturn = text.endsWith("\r");
    yield { text: text.slice(start, end).replace(/\r\n?/g, "\n"), share };
  }
}
