import type { Context } from "./context.ts";

export function bearerToken(ctx: Context): string | undefined {
  return /^Bearer +(.+)$/i.exec(ctx.get("Authorization"))?.[1];
}

/** RFC 7617: the password may hold colons, the user name may not. */
export function basicCredentials(ctx: Context): { user: string; password: string } | undefined {
  const encoded = /^Basic +(\S+)$/i.exec(ctx.get("Authorization"))?.[1] ?? "";
  const [user = "", ...rest] = Buffer.from(encoded, "base64").toString().split(":");
  return rest.length > 0 ? { user, password: rest.join(":") } : undefined;
}
