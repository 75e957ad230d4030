import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import { SECOND, toSeconds } from "./clock.ts";
import { codeOf, OperatorError, unreadableFile } from "./operator-error.ts";

export const KB = 1024;
export const MB: number = 1024 * KB;

/** For a pipe in the place of a file, like `<(…)` in a shell. */
const PIPE_TIME_LIMIT = 3 * SECOND;
const PAUSE = 10;

/** No setting changes that, so there is no point in reading it again. */
export class UnreadableFile extends OperatorError {}

export function inUnits(bytes: number): string {
  return bytes >= MB ? `${bytes / MB} MB` : `${bytes / KB} KB`;
}

/** Reads a file that an operator has named. It may be of any size, or a device or pipe without an end. */
export function readBytes(path: string, maxBytes: number): Buffer {
  let descriptor: number | undefined;
  try {
    // Or opening a pipe would wait for a writer for ever.
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return readToEnd(descriptor, maxBytes);
  } catch (error) {
    throw new UnreadableFile(unreadableFile(path, error).message);
  } finally {
    if (descriptor !== undefined) {
      closeSync(descriptor);
    }
  }
}

/** Waits as long as it takes, since whatever writes to it may be asking for a passphrase. */
export async function readStandardInput(maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    if (size > maxBytes) {
      throw unreadableFile("standard input", tooLarge(maxBytes));
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function tooLarge(maxBytes: number): Error {
  return new Error(`it is over the limit of ${inUnits(maxBytes)}; check that it is the right file`);
}

function readToEnd(descriptor: number, maxBytes: number): Buffer {
  const stats = fstatSync(descriptor);
  if (stats.size > maxBytes) {
    throw tooLarge(maxBytes);
  }
  const deadline = performance.now() + PIPE_TIME_LIMIT;
  // One byte more, which shows that there is more than the size has said.
  let buffer = Buffer.allocUnsafe(stats.size + 1);
  let size = 0;
  while (size <= maxBytes) {
    if (size === buffer.length) {
      buffer = Buffer.concat([buffer], maxBytes + 1);
    }
    const count = readAvailable(descriptor, buffer.subarray(size));
    // A named pipe reads as empty until its writer has come.
    if (count === 0 && (size > 0 || !stats.isFIFO())) {
      return buffer.subarray(0, size);
    }
    if (!stats.isFile() && performance.now() > deadline) {
      throw new Error(
        `it is a pipe or device that gave no whole file in ${toSeconds(PIPE_TIME_LIMIT)} s`,
      );
    }
    if (count) {
      size += count;
    } else {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE);
    }
  }
  throw tooLarge(maxBytes);
}

/** Undefined if the writer has nothing yet. */
function readAvailable(descriptor: number, into: Buffer): number | undefined {
  try {
    return readSync(descriptor, into);
  } catch (error) {
    if (codeOf(error) === "EAGAIN") {
      return undefined;
    }
    throw error;
  }
}
