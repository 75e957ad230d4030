import { createHash } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { finished } from "node:stream";
import { MAX_LOGO_BYTES } from "../core/model/logo.ts";
import type { Parameters } from "./url-encoded.ts";

// The logo is the only file that Foyer takes, and only at these paths. One that is too large is cut off
// a byte past the limit, so that it is refused by the same rule wherever it comes from.

export const LOGO_FORM_PATH = "/admin/settings/branding";
export const LOGO_API_PATH = "/settings/logo";

const KEPT_BYTES = MAX_LOGO_BYTES + 1;
/** How far a form is read for the fields that follow its file. */
const MAX_FORM_BYTES = 32 * 1024 * 1024;
const LIMITS = { files: 1, fileSize: KEPT_BYTES, fields: 32, fieldSize: 4096, parts: 40 };

export interface Upload {
  fields: Parameters;
  file: Buffer | undefined;
}

/** For a body that is the file itself. */
export async function readFile(request: IncomingMessage): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  const isRead = await readUpTo(request, MAX_LOGO_BYTES, (chunk) => chunks.push(chunk));
  return isRead ? Buffer.concat(chunks).subarray(0, KEPT_BYTES) : undefined;
}

/** Undefined for one that is malformed. */
export async function readMultipart(request: IncomingMessage): Promise<Upload | undefined> {
  const { Busboy } = await import("@fastify/busboy");
  const fields = new Map<string, unknown>();
  const chunks: Buffer[] = [];
  let fileField = "";
  let isChosen = false;
  let isMalformed = false;
  const fail = (): void => {
    isMalformed = true;
  };
  try {
    const headers = { "content-type": request.headers["content-type"] ?? "" };
    const parser = new Busboy({ headers, limits: LIMITS })
      .on("field", (name, value) => fields.set(name, value))
      .on("file", (name, stream, fileName) => {
        fileField = name;
        isChosen = Boolean(fileName);
        stream.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", fail);
      });
    const parsed = new Promise((resolve) => parser.on("finish", resolve).on("error", resolve));
    parser.on("error", fail);
    const state = await readUpTo(request, MAX_FORM_BYTES, (chunk) => parser.write(chunk));
    if (state === "whole") {
      parser.end();
      await parsed;
    }
    const file = Buffer.concat(chunks);
    if (isMalformed || !state || (state === "cut" && file.length < KEPT_BYTES)) {
      return undefined;
    }
    // Forms are told apart by their fields.
    fields.set(fileField, createHash("sha256").update(file).digest("hex"));
    return { fields, file: isChosen || file.length > 0 ? file : undefined };
  } catch {
    // The type names no boundary.
    request.resume();
    return undefined;
  }
}

/** Undefined if the sender hangs up. What follows the limit is thrown away, and not waited for. */
function readUpTo(
  request: IncomingMessage,
  limit: number,
  take: (chunk: Buffer) => unknown,
): Promise<"whole" | "cut" | undefined> {
  return new Promise((resolve) => {
    let length = 0;
    const onData = (chunk: Buffer): void => {
      length += chunk.length;
      try {
        take(chunk);
      } catch {
        stop(undefined);
      }
      if (length > limit) {
        stop("cut");
      }
    };
    const stop = (state: "whole" | "cut" | undefined): void => {
      request.off("data", onData).resume();
      resolve(state);
    };
    request.on("data", onData);
    finished(request, (error) => stop(error ? undefined : "whole"));
  });
}
