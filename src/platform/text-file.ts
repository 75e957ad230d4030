import { OperatorError } from "./operator-error.ts";
import { MB, readBytes } from "./read-bytes.ts";

/** For every file that has no limit of its own. */
export const MAX_TEXT_BYTES: number = MB;

/** Reads a file as editors save it: UTF-8 or UTF-16, with or without a BOM, any line ending. */
export function readTextFile(path: string, maxBytes: number = MAX_TEXT_BYTES): string {
  return decodeText(readBytes(path, maxBytes), path);
}

export function decodeText(bytes: Buffer, source: string): string {
  try {
    const text = new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes);
    // `replace` takes five times the memory for a file of line breaks.
    return text.split("\r\n").join("\n").split("\r").join("\n");
  } catch {
    // A legacy code page cannot be told from its bytes, and a wrong guess would alter secrets.
    const [readable = ""] = decodeLeniently(bytes).split("\uFFFD");
    const line = readable.split("\n").length;
    throw new OperatorError(`${source}:${line}: unknown text encoding; save it as UTF-8`);
  }
}

/** Never fails. For a key or a certificate, beside which a comment may be in any code page. */
export function decodeLeniently(bytes: Buffer): string {
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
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
