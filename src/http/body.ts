import type Koa from "koa";
import readRawBody from "raw-body";
import { LOGO_API_PATH, LOGO_FORM_PATH, readFile, readMultipart } from "./uploads.ts";
import { type Parameters, parseForm } from "./url-encoded.ts";

export const MAX_BODY_BYTES: number = 64 * 1024;

const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** Reading a body never throws: each protocol refuses a faulty one in its own way. */
export interface Body {
  /** As declared, even if the body is empty or faulty. */
  format: "json" | "form" | "other";
  fields: Parameters;
  fault?: "empty" | "too_large" | "malformed" | "unsupported_type";
  /** Of a body that is not declared as JSON, for `asJsonIfItIs`. */
  bytes?: Buffer;
  /** An uploaded logo. */
  file?: Buffer | undefined;
}

type KoaContext = Pick<Koa.Context, "req" | "request" | "method" | "path">;

export async function readBody(ctx: KoaContext): Promise<Body> {
  const format = formatOf(ctx.request.type);
  const faulty = (fault: Body["fault"]): Body => ({ format, fields: new Map(), fault });
  if (ctx.method === "GET" || ctx.method === "HEAD") {
    return faulty("empty");
  }

  if (ctx.path === LOGO_API_PATH) {
    return { ...faulty("empty"), file: await readFile(ctx.req) };
  }
  if (ctx.path === LOGO_FORM_PATH && ctx.request.is("multipart/form-data")) {
    const upload = await readMultipart(ctx.req);
    return { ...(upload ?? faulty("malformed")), format: "form" };
  }

  const bytes = await readBytes(ctx);
  if (typeof bytes === "string") {
    return faulty(bytes);
  }
  if (bytes.length === 0) {
    return faulty("empty");
  }
  if (format === "other") {
    const isUntyped = ["", "text/plain"].includes(ctx.request.type.trim().toLowerCase());
    return { ...faulty("unsupported_type"), ...(isUntyped && { bytes }) };
  }
  const fields = parse(format, bytes);
  const body = fields ? { format, fields } : faulty("malformed");
  return format === "form" ? { ...body, bytes } : body;
}

/**
 * A script's `fetch` sends JSON as plain text unless it is told better, and `curl -d` as a form. So can
 * any site's form, without a preflight. This is only for routes where no cookie is a credential.
 */
export function asJsonIfItIs(body: Body): Body {
  // Parsing every real form as JSON would throw, which slows every token check.
  const fields = body.bytes?.includes("{") ? parse("json", body.bytes) : undefined;
  return fields ? { format: "json", fields } : body;
}

function formatOf(mediaType: string): Body["format"] {
  const type = mediaType.trim().toLowerCase();
  if (type === "application/json" || type.endsWith("+json")) {
    return "json";
  }
  return type === "application/x-www-form-urlencoded" ? "form" : "other";
}

async function readBytes({ req }: KoaContext): Promise<Buffer | "too_large" | "malformed"> {
  try {
    return await readRawBody(req, { limit: MAX_BODY_BYTES, length: req.headers["content-length"] });
  } catch (error) {
    // The rest is thrown away unread. Hanging up instead could cost the sender the answer.
    req.resume();
    return (error as readRawBody.RawBodyError).status === 413 ? "too_large" : "malformed";
  }
}

function parse(format: "json" | "form", bytes: Buffer): Parameters | undefined {
  try {
    const text = UTF8.decode(bytes);
    if (format === "form") {
      return parseForm(text);
    }
    const value: unknown = JSON.parse(text);
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    return isObject ? new Map(Object.entries(value)) : undefined;
  } catch {
    return undefined;
  }
}
