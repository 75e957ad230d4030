import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { causeOf, codeOf, OperatorError } from "../platform/operator-error.ts";
import { detectEncoding } from "../platform/text-file.ts";

/** A file as text with `\n` for line breaks. It can be read more than once. */
export interface TextSource {
  path: string;
  /** Set where the encoding was not marked and is not UTF-8. */
  assumedEncoding: string | undefined;
  read(): AsyncGenerator<string>;
  /** Of the latest reading, from 0 to 1. */
  progress(): number;
}

/** By a file's first four bytes. */
const NOT_TEXT: Record<string, string> = {
  "504b0304": "is a ZIP or Excel file; unpack it, or save it as CSV",
  d0cf11e0: "is an Excel file; save it as CSV",
};

export async function openTextSource(path: string, given: string | undefined): Promise<TextSource> {
  const size = await sizeOf(path);
  const isGzipped = (await firstOf(createReadStream(path)))
    .subarray(0, 2)
    .equals(Buffer.of(0x1f, 0x8b));
  let file = { bytesRead: 0 };

  function bytes(): AsyncIterable<Buffer> {
    const stream = createReadStream(path);
    file = stream;
    // An error reaches whoever reads.
    return isGzipped ? pipeline(stream, createGunzip(), () => undefined) : stream;
  }

  async function* decode(encoding: string): AsyncGenerator<string> {
    const decoder = new TextDecoder(encoding, { fatal: true });
    let carried = "";
    for await (const chunk of bytes()) {
      const text = carried + decoder.decode(chunk, { stream: true });
      carried = text.endsWith("\r") ? "\r" : "";
      yield text.slice(0, text.length - carried.length).replace(/\r\n?/g, "\n");
    }
    yield decoder.decode() + (carried && "\n");
  }

  const { encoding, isAssumed } = await chooseEncoding(given, bytes, decode).catch((error) => {
    throw new OperatorError(
      `${path} ${error instanceof OperatorError ? error.message : `cannot be read: ${causeOf(error)}`}`,
    );
  });
  return {
    path,
    assumedEncoding: isAssumed ? encoding : undefined,
    read: () => decode(encoding),
    progress: () => file.bytesRead / size,
  };
}

async function sizeOf(path: string): Promise<number> {
  const stats = await stat(path).catch((error) => {
    throw new OperatorError(
      `cannot read ${path}: ${codeOf(error) === "ENOENT" ? "there is no such file" : causeOf(error)}`,
    );
  });
  if (!stats.isFile() || stats.size === 0) {
    throw new OperatorError(
      `${path} is ${stats.isFile() ? "empty" : "no plain file; save it as one"}`,
    );
  }
  return stats.size;
}

async function firstOf(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  for await (const chunk of chunks) {
    return chunk;
  }
  return Buffer.alloc(0);
}

/** Reads the whole file, so that no row goes in before a fault in its bytes is known. */
async function chooseEncoding(
  given: string | undefined,
  bytes: () => AsyncIterable<Buffer>,
  decode: (encoding: string) => AsyncIterable<string>,
): Promise<{ encoding: string; isAssumed: boolean }> {
  const start = await firstOf(bytes());
  const notText = NOT_TEXT[start.toString("hex", 0, 4)];
  if (notText) {
    throw new OperatorError(notText);
  }
  const encoding = given ?? detectEncoding(start);
  if (await fits(decode(encoding))) {
    return { encoding, isAssumed: false };
  }
  if (given || encoding !== "utf-8") {
    throw new OperatorError(`is not valid ${encoding}`);
  }
  if (await fits(decode("windows-1252"), IMPLAUSIBLE)) {
    return { encoding: "windows-1252", isAssumed: true };
  }
  throw new OperatorError(
    "is neither UTF-8 nor plainly Windows-1252; save it as UTF-8, or name its --encoding",
  );
}

/** What UTF-8, another script or another code page looks like when it is read as Windows-1252. */
const IMPLAUSIBLE =
  /[\x80-\x9F]|[Â-Å][^\0-\x7F]|[^\0-\x7F]{4}|\p{L}[‚ƒ„†‡ˆ‰‹Ÿ¡-³¹¼-¿]\p{L}|\p{Ll}[ŽŠŒ]/u;

async function fits(texts: AsyncIterable<string>, implausible?: RegExp): Promise<boolean> {
  try {
    for await (const text of texts) {
      if (implausible?.test(text)) {
        return false;
      }
    }
    return true;
  } catch (error) {
    if (codeOf(error) === "ERR_ENCODING_INVALID_ENCODED_DATA") {
      return false;
    }
    throw error;
  }
}
