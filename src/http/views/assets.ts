import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import type Koa from "koa";
import { packageFile } from "../../platform/package-files.ts";
import type { PublicUrl } from "../../platform/settings/public-url.ts";

export interface Assets {
  /** Changes with the file's content, so browsers may keep what it names for good. */
  urlOf(name: string): string;
  has(path: string): boolean;
  serve: Koa.Middleware;
}

interface Asset {
  content: Buffer;
  version: string;
}

const ROUTE = "/assets/";

/** The files of `public/` are few and small, so they are served from memory. */
export function loadAssets(url: PublicUrl): Assets {
  const assets = new Map(
    readdirSync(packageFile("public")).map((name) => [ROUTE + name, load(name)]),
  );

  return {
    urlOf: (name) => `${url.path}${ROUTE}${name}?v=${assets.get(ROUTE + name)?.version}`,

    has: (path) => assets.has(path),

    serve: async (ctx, next) => {
      const asset = assets.get(ctx.path);
      if (!asset || (ctx.method !== "GET" && ctx.method !== "HEAD")) {
        return next();
      }
      const isCurrent = ctx.querystring === `v=${asset.version}`;
      ctx.set("Cache-Control", isCurrent ? "public, max-age=31536000, immutable" : "no-cache");
      ctx.type = extname(ctx.path);
      ctx.body = asset.content;
    },
  };
}

function load(name: string): Asset {
  const content = readFileSync(packageFile("public", name));
  return { content, version: createHash("sha256").update(content).digest("hex").slice(0, 10) };
}
