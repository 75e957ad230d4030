import { inTurns, mapInTurns } from "./in-turns.ts";

/** In characters. */
const CHUNK = 32 * 1024;

/** What `JSON.stringify` gives and then `ending`, made in turns, for a value with long lists in it. */
export async function toLongJson(value: object, indent = "", ending = ""): Promise<Buffer> {
  const chunks = inChunks(piecesOf(value, indent, indent && "\n"));
  const parts = await mapInTurns(chunks, (chunk) => Buffer.from(chunk));
  return concatInTurns([...parts, Buffer.from(ending)]);
}

/** The first write to fresh memory is slow: 20 MB can take 40 ms. */
async function concatInTurns(parts: Buffer[]): Promise<Buffer> {
  const joined = Buffer.allocUnsafe(parts.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for await (const part of inTurns(parts)) {
    filled += part.copy(joined, filled);
  }
  return joined;
}

function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length > CHUNK) {
      yield chunk;
      chunk = "";
    }
  }
  yield chunk;
}

/** Each item of a list is one piece. `margin` begins a line at this depth. */
function* piecesOf(value: unknown, indent: string, margin: string): Generator<string> {
  const inner = margin + indent;
  const entries = isPlain(value) ? Object.entries(value).filter(([, one]) => isShown(one)) : [];
  if (Array.isArray(value) && value.length > 0) {
    for (const [index, item] of value.entries()) {
      yield (index === 0 ? "[" : ",") + inner + whole(item, indent, inner);
    }
    yield `${margin}]`;
  } else if (entries.length > 0) {
    for (const [index, [key, one]] of entries.entries()) {
      yield `${index === 0 ? "{" : ","}${inner}${JSON.stringify(key)}:${indent && " "}`;
      yield* piecesOf(one, indent, inner);
    }
    yield `${margin}}`;
  } else {
    yield whole(value, indent, margin);
  }
}

function whole(value: unknown, indent: string, margin: string): string {
  const text = JSON.stringify(value, null, indent) ?? "null";
  return indent ? text.replaceAll("\n", margin) : text;
}

function isPlain(value: unknown): value is object {
  return (
    typeof value === "object" && value !== null && !Array.isArray(value) && !("toJSON" in value)
  );
}

function isShown(value: unknown): boolean {
  return !["undefined", "function", "symbol"].includes(typeof value);
}
