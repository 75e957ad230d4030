import { readFileSync } from "node:fs";
import { dirname, extname, join } from "node:path";
import type Koa from "koa";
import { memoize } from "../platform/memoize.ts";
import { packageFile } from "../platform/package-files.ts";
import { readBytes } from "../platform/read-bytes.ts";
import { type Brand, LOGO_PATH, versionOf } from "../platform/settings/brand-settings.ts";
import type { PublicUrl } from "../platform/settings/public-url.ts";
import { accentStyles } from "../ui/accent.ts";
import { filesUnder, MAX_ASSET_BYTES, themeAssets } from "../ui/theme-files.ts";

export interface Assets {
  /** Changes with the file's content, so browsers may keep what it names for good. */
  urlOf(name: string): string;
  /** The accent colour's and the theme's, where there are such. */
  extraStyles: string[];
  has(path: string): boolean;
  serve: Koa.Middleware;
}

interface Asset {
  content: Buffer;
  version: string;
  /** For one whose path does not tell. */
  type?: string;
}

export type AssetFiles = ReadonlyMap<string, Asset>;

const ROUTE = "/assets/";

/** The files of `public/` are few and small, so they are served from memory. */
export function readAssetFiles(brand: Brand): AssetFiles {
  const assets = new Map<string, Asset>();
  for (const [name, file] of filesUnder(packageFile("public"))) {
    assets.set(routeOf(name), toAsset(name.endsWith(".css") ? joined(file) : readFileSync(file)));
  }
  for (const [name, file] of themeAssets(brand)) {
    assets.set(routeOf(name), toAsset(readBytes(file, MAX_ASSET_BYTES)));
  }
  return assets;
}

export function createAssets(url: PublicUrl, brand: Brand, files: AssetFiles): Assets {
  const assets = new Map(files);
  if (brand.logo) {
    assets.set(LOGO_PATH, { ...toAsset(brand.logo.content), type: brand.logo.type });
  }
  if (brand.accent) {
    assets.set(`${ROUTE}accent.css`, toAsset(Buffer.from(accentStyles(brand.accent))));
  }

  return {
    urlOf: memoize((name) => `${url.path}${routeOf(name)}?v=${assets.get(routeOf(name))?.version}`),

    extraStyles: ["accent.css", "theme.css"].filter((name) => assets.has(routeOf(name))),

    has: (path) => assets.has(path),

    serve: (ctx, next) => {
      const asset = assets.get(ctx.path);
      if (!asset || (ctx.method !== "GET" && ctx.method !== "HEAD")) {
        return next();
      }
      const isCurrent = ctx.querystring === `v=${asset.version}`;
      ctx.set("Cache-Control", isCurrent ? "public, max-age=31536000, immutable" : "no-cache");
      if (ctx.path === LOGO_PATH) {
        // Mail programs on the web show it too.
        ctx.set("Cross-Origin-Resource-Policy", "cross-origin");
        ctx.set("Content-Security-Policy", "default-src 'none'; sandbox");
      }
      ctx.type = asset.type ?? extname(ctx.path);
      ctx.body = asset.content;
      return undefined;
    },
  };
}

/** A packaged stylesheet with its parts in the place of its imports, so that it is one request. */
function joined(file: string): Buffer {
  const partAt = (_line: string, path: string): string =>
    readFileSync(join(dirname(file), path), "utf8");
  return Buffer.from(readFileSync(file, "utf8").replace(/^@import "(.+)";/gm, partAt));
}

/** As a browser spells it. */
function routeOf(name: string): string {
  return ROUTE + encodeURI(name.normalize("NFC"));
}

function toAsset(content: Buffer): Asset {
  return { content, version: versionOf(content) };
}
