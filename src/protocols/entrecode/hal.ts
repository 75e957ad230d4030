import type { Context } from "../../http/context.ts";

export interface Link {
  href: string;
  templated?: true;
  name?: string;
  profile?: string;
}

export function link(ctx: Context, pathOrTemplate: string, schema?: string): Link {
  const { base } = ctx.state.site.url;
  return {
    href: base + pathOrTemplate,
    ...(pathOrTemplate.includes("{") && { templated: true }),
    ...(schema && { profile: `${base}/schema/${schema}` }),
  };
}

/** One object, not the list that HAL asks for: entrecode's clients expect it so. */
export function curies(ctx: Context): Link {
  return { name: "ec", ...link(ctx, "/relations/{rel}") };
}

export function sendHal(ctx: Context, resource: object): void {
  ctx.body = resource;
  ctx.type = "application/hal+json";
}

export type Resource = Record<string, unknown> & { _links: { self: Link } & Record<string, Link> };
