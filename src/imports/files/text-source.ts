import { createReadStream } from "node:fs";
import { access, constants, stat } from "node:fs/promises";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { OperatorError, unreadableFile } from "../../platform/operator-error.ts";
import { refusingAbsurd } from "./absurd-text.ts";
import { chooseEncoding } from "./encoding.ts";

/** A file as text with `\n` for line breaks. It can be read more than once. */
export interface TextSource {
  path: string;
  /** Set where the encoding was not marked and is not UTF-8. */
  assumedEncoding: string | undefined;
  read(): AsyncGenerator<string>;
  /** Of the latest reading, from 0 to 1. */
  progress(): number;
}

const GZIP = "1f8b";

export async function openTextSource(path: string, given: string | undefined): Promise<TextSource> {
  const size = await sizeOf(path);
  const isGzipped = (await firstOf(createReadStream(path))).toString("hex", 0, 2) === GZIP;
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

  const { encoding, isAssumed } = await firstOf(bytes())
    .then((start) => chooseEncoding(start, given, (name) => refusingAbsurd(decode(name))))
    .catch((error) => {
      const isExplained = error instanceof OperatorError;
      throw isExplained
        ? new OperatorError(`${path} ${error.message}`)
        : unreadableFile(path, error);
    });
  return {
    path,
    assumedEncoding: isAssumed ? encoding : undefined,
    read: () => decode(encoding),
    progress: () => file.bytesRead / size,
  };
}

async function sizeOf(path: string): Promise<number> {
  try {
    await access(path, constants.R_OK);
  } catch (error) {
    throw unreadableFile(path, error);
  }
  const stats = await stat(path);
  if (!stats.isFile()) {
    throw new OperatorError(`${path} is not a regular file; save the data to a file first`);
  }
  if (stats.size === 0) {
    throw new OperatorError(`${path} is empty`);
  }
  return stats.size;
}

async function firstOf(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  for await (const chunk of chunks) {
    return chunk;
  }
  return Buffer.alloc(0);
}

/** Far cheaper than parsing. A match is at most 100 characters long. */
export async function mentions(source: TextSource, pattern: RegExp): Promise<boolean> {
  let tail = "";
  for await (const chunk of source.read()) {
    if (pattern.test(tail + chunk)) {
      return true;
    }
    tail = chunk.slice(-100);
  }
  return false;
}
