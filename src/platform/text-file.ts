import { readFileSync } from "node:fs";
import { OperatorError, unreadableFile } from "./operator-error.ts";

/** Reads a file as editors save it: UTF-8 or UTF-16, with or without a BOM, any line ending. */
export function readTextFile(path: string): string {
  return decodeText(readBytes(path), path);
}

export function decodeText(bytes: Buffer, source: string): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n");
  } catch {
    // A legacy code page cannot be told from its bytes, and a wrong guess would alter secrets.
    const [readable = ""] = new TextDecoder(encoding).decode(bytes).split("\uFFFD");
    const line = readable.split("\n").length;
    throw new OperatorError(`${source}:${line}: unknown text encoding; save it as UTF-8`);
  }
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw unreadableFile(path, error);
  }
}

/** Without a BOM, UTF-16 shows in the zero byte of its first character. */
export function detectEncoding([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) {
    return "utf-16le";
  }
  if ((first === 0xfe && second === 0xff) || first === 0) {
    return "utf-16be";
  }
  return "utf-8";
}
