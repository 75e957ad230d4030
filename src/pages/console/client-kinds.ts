import type { ClientKind } from "../../core/model/client-kinds.ts";
import type { PageName } from "../../ui/messages.ts";
import type { Field } from "../forms/fields.ts";
import { optional, SWITCHES } from "./client-fields.ts";

/** What a kind of app is asked, beside its name. Its fields are some of the whole form's. */
export interface KindForm {
  title: string;
  text: string;
  icon: string;
  name: PageName<"ask">;
  fields: Field[];
  /** Keys of which it needs one, and what to say beside the first if it has none. */
  needs?: { anyOf: [string, ...string[]]; cause: string };
  preset?: object;
  asksForGroups: boolean;
  getsSecret(written: Record<string, unknown>): boolean;
}

function redirectURIs(kind: "web" | "spa" | "native", placeholder: string): Field {
  const hint = `client.hint.${kind}` as const;
  return optional("redirectURIs", { type: "lines", isOptional: false, hint, placeholder });
}

function box(value: keyof typeof SWITCHES.switches, hint: string, label?: string): Field {
  const options = [{ value, label: label ?? SWITCHES.switches[value], hint }];
  return { name: "switches", label: "client.switches", type: "checkboxes", options };
}

const NO_URI = "is missing; enter the URL that people return to";

export const KIND_FORMS: Record<ClientKind, KindForm> = {
  web: {
    title: "Web app",
    text: "Runs on a server, like Gitea, Grafana or an app of your own.",
    icon: "globe",
    name: "createWebApp",
    fields: [
      redirectURIs("web", "https://app.example/callback"),
      optional("callbackURL", { fold: "client.fold.redirectFlow" }),
    ],
    needs: { anyOf: ["redirectURIs", "callbackURL"], cause: NO_URI },
    asksForGroups: true,
    getsSecret: ({ redirectURIs }) => String(redirectURIs) !== "",
  },
  spa: {
    title: "Single-page app",
    text: "Runs in the browser, like one built with React or Vue.",
    icon: "window",
    name: "createSinglePageApp",
    fields: [redirectURIs("spa", "https://app.example/callback")],
    needs: { anyOf: ["redirectURIs"], cause: NO_URI },
    asksForGroups: true,
    getsSecret: () => false,
  },
  native: {
    title: "Native app",
    text: "Runs on a phone, a desktop, a TV or the command line.",
    icon: "phone",
    name: "createNativeApp",
    fields: [
      redirectURIs("native", "com.example.app:/callback"),
      box("deviceFlow", "For a TV or a terminal, which shows a code and needs no redirect URI."),
    ],
    needs: { anyOf: ["redirectURIs", "deviceFlow"], cause: `${NO_URI}, or allow the device flow` },
    asksForGroups: true,
    getsSecret: () => false,
  },
  proxy: {
    title: "Behind a proxy",
    text: "Has no sign-in of its own. nginx, Caddy or Traefik guards it.",
    icon: "proxy",
    name: "createProxyApp",
    fields: [
      {
        name: "origins",
        label: "client.guarded",
        hint: "client.guarded.hint",
        type: "lines",
        placeholder: "https://wiki.example",
      },
    ],
    needs: { anyOf: ["origins"], cause: "is missing; enter the site, like https://wiki.example" },
    asksForGroups: true,
    getsSecret: () => false,
  },
  machine: {
    title: "Machine",
    text: "A script or a service that calls an API on its own behalf.",
    icon: "cpu",
    name: "createMachine",
    fields: [
      optional("resources", { type: "lines" }),
      box(
        "admin",
        "It can then do everything that an administrator can.",
        "Let it use Foyer’s admin API",
      ),
    ],
    preset: { clientCredentials: true },
    asksForGroups: false,
    getsSecret: () => true,
  },
  api: {
    title: "API",
    text: "Accepts the access tokens that your other clients get for it.",
    icon: "api",
    name: "createApi",
    fields: [
      optional("resource", { isOptional: false, placeholder: "https://api.example/orders" }),
      optional("scopes", { type: "lines" }),
    ],
    needs: {
      anyOf: ["resource"],
      cause: "is missing; enter the API’s URI, like https://api.example/orders",
    },
    asksForGroups: false,
    getsSecret: () => true,
  },
};

export function labelOfKind(kind: ClientKind | undefined): string {
  return kind ? KIND_FORMS[kind].title : "JSON API only";
}
