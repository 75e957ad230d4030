import { inTurns } from "./in-turns.ts";

/** In characters. */
const CHUNK = 32 * 1024;

/** What `JSON.stringify` gives, made in turns, for a value with long lists in it. */
export async function toLongJson(value: object, indent = ""): Promise<Buffer> {
  const buffers: Buffer[] = [];
  for await (const chunk of inTurns(inChunks(piecesOf(value, indent, indent && "\n")))) {
    buffers.push(Buffer.from(chunk));
  }
  return Buffer.concat(buffers);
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
