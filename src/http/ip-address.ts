import { parseIpAddress } from "../core/model/request-meta.ts";
import type { Context } from "./context.ts";

/** The peer, or what the outermost trusted proxy saw. Koa reads no header unless one is trusted. */
export function ipAddressOf(ctx: Context): string {
  return parseIpAddress(ctx.ip) ?? parseIpAddress(ctx.socket.remoteAddress ?? "") ?? "unknown";
}
