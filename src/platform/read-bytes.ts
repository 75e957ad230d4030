import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { OperatorError, unreadableFile } from "./operator-error.ts";

export const KB = 1024;
export const MB: number = 1024 * KB;

/** No setting changes that, so there is no point in reading it again. */
export class UnreadableFile extends OperatorError {}

export function inUnits(bytes: number): string {
  return bytes >= MB ? `${bytes / MB} MB` : `${bytes / KB} KB`;
}

/**
 * Reads a file that an operator has named. It may be of any size, or a device without an end. A pipe
 * is waited for, as a secret manager behind it may be asking to be unlocked.
 */
export function readBytes(path: string, maxBytes: number): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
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
  // One byte more, which shows that there is more than the size has said.
  let buffer = Buffer.allocUnsafe(stats.size + 1);
  let size = 0;
  while (size <= maxBytes) {
    if (size === buffer.length) {
      buffer = Buffer.concat([buffer], maxBytes + 1);
    }
    const count = readSync(descriptor, buffer.subarray(size));
    if (count === 0) {
      return buffer.subarray(0, size);
    }
    size += count;
  }
  throw tooLarge(maxBytes);
}
