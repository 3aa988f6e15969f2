import { gzipSync, inflateRawSync } from "node:zlib";
import { InputError } from "../../input/error.js";

/** The reader holds all of this as text, beside the cells, and both must fit in a 512 MB heap. */
const MOST_BYTES = 100 * 2 ** 20;
/** A workbook has a few parts for each sheet. */
const MOST_PARTS = 10_000;

const LOCAL_HEADER = 0x04034b50;
const END_OF_DIRECTORY = "PK\x05\x06";
const ZIP64_LOCATOR = 0x07064b50;
const DIRECTORY_ENTRY = 0x02014b50;
/** A field with this value is really in the entry's ZIP64 record. */
const IN_ZIP64 = 0xffffffff;
const STORED = 0;

interface Entry {
  name: string;
  method: number;
  packed: Buffer;
}

/**
 * A workbook's XML parts, by name. The sizes that a zip file declares may be false, so it ignores
 * them, and stops inflating at the limit.
 */
export function unzipXml(bytes: Uint8Array): Map<string, Buffer> {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const parts = new Map<string, Buffer>();
  let room = MOST_BYTES;
  try {
    for (const { name, method, packed } of entries(zip)) {
      if (!/\.(xml|rels)$/.test(name)) continue;
      const part =
        method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: room + 1 });
      room -= part.length;
      if (room < 0) throw unzipsToTooMuch();
      parts.set(name, part);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw code === "ERR_BUFFER_TOO_LARGE" ? unzipsToTooMuch() : damaged();
  }
  return parts;
}

/** An archive of the parts, uncompressed. */
export function zipStored(parts: Map<string, Buffer>): Blob {
  const [files, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [path, part] of parts) {
    const name = Buffer.from(path);
    const header = Buffer.alloc(30);
    header.writeUInt32LE(LOCAL_HEADER);
    header.writeUInt32LE(crc32(part), 14);
    header.writeUInt32LE(part.length, 18);
    header.writeUInt32LE(part.length, 22);
    header.writeUInt16LE(name.length, 26);
    const entry = Buffer.alloc(46);
    entry.writeUInt32LE(DIRECTORY_ENTRY);
    header.copy(entry, 6, 4);
    entry.writeUInt32LE(offset, 42);
    files.push(header, name, part);
    directory.push(entry, name);
    offset += header.length + name.length + part.length;
  }
  const listing = Buffer.concat(directory);
  const end = Buffer.alloc(22);
  end.write(END_OF_DIRECTORY, "latin1");
  end.writeUInt16LE(parts.size, 8);
  end.writeUInt16LE(parts.size, 10);
  end.writeUInt32LE(listing.length, 12);
  end.writeUInt32LE(offset, 16);
  return new Blob([...files, listing, end]);
}

/** Early Node 20 has no `zlib.crc32`, but a gzip stream ends with the same checksum and a length. */
function crc32(bytes: Buffer): number {
  const stream = gzipSync(bytes, { level: 0 });
  return stream.readUInt32LE(stream.length - 8);
}

export function tooLarge(problem: string): InputError {
  return new InputError("too-large", "", `${problem} Save the sheet as CSV, and give that.`);
}

export function damaged(): InputError {
  const remedy = "Open it in a spreadsheet program, and save it again as .xlsx or CSV.";
  return new InputError("unreadable", "", `The workbook is damaged or incomplete. ${remedy}`);
}

function unzipsToTooMuch(): InputError {
  return tooLarge(`The workbook unzips to more than the limit of ${MOST_BYTES / 2 ** 20} MB.`);
}

/** Walks the central directory. The offsets are those of the zip format's records. */
function* entries(zip: Buffer): Generator<Entry> {
  const end = zip.lastIndexOf(END_OF_DIRECTORY, undefined, "latin1");
  if (end < 0) throw damaged();
  let at = zip.readUInt32LE(end + 16);
  if (zip.readUInt32LE(end - 20) === ZIP64_LOCATOR) at = long(zip, long(zip, end - 12) + 48);

  for (let count = 0; zip.readUInt32LE(at) === DIRECTORY_ENTRY; count++) {
    if (count === MOST_PARTS) throw tooLarge(`The workbook has more than ${MOST_PARTS} parts.`);
    const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
    const extraEnd = nameEnd + zip.readUInt16LE(at + 30);
    const wide = zip64Fields(zip.subarray(nameEnd, extraEnd));
    const [, length, header] = [24, 20, 42].map((offset) => {
      const field = zip.readUInt32LE(at + offset);
      return field === IN_ZIP64 ? (wide.shift() ?? field) : field;
    });
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    yield {
      name: zip.toString("utf8", at + 46, nameEnd),
      method: zip.readUInt16LE(at + 10),
      packed: zip.subarray(start, start + length),
    };
    at = extraEnd + zip.readUInt16LE(at + 32);
  }
}

/** Those of the size, the packed size and the header's offset that an entry keeps in 64 bits. */
function zip64Fields(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const length = extra.readUInt16LE(at + 2) >> 3;
    return Array.from({ length }, (_, k) => long(extra, at + 4 + 8 * k));
  }
  return [];
}

function long(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}
