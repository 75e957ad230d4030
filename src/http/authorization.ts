import { isUtf8 } from "node:buffer";
import type { Context } from "./context.ts";

export function bearerToken(ctx: Context): string | undefined {
  return /^Bearer +(.+)$/i.exec(ctx.get("Authorization"))?.[1];
}

export interface BasicCredentials {
  user: string;
  password: string;
}

/** RFC 7617: the password may hold colons, the user name may not. */
export function basicCredentials(ctx: Context): BasicCredentials | undefined {
  const encoded = /^Basic +([a-z\d+/]+=*)$/i.exec(ctx.get("Authorization"))?.[1] ?? "";
  const bytes = Buffer.from(encoded, "base64");
  const [user = "", ...rest] = bytes.toString().split(":");
  return isUtf8(bytes) && rest.length > 0 ? { user, password: rest.join(":") } : undefined;
}
