import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { OperatorError } from "../operator-error.ts";
import { type PublicUrl, parseWebUrl } from "./public-url.ts";
import type { SettingValues } from "./schema.ts";
import type { Logo } from "./stored.ts";

export interface Brand {
  name: string;
  logoURL: string | undefined;
  /** The one that `logoURL` leads to, if it was uploaded. */
  logo: Logo | undefined;
  /** Whom visitors can ask: a mail address or a page. */
  support: { label: string; href: string } | undefined;
  termsURL: string | undefined;
  privacyURL: string | undefined;
  /** As `#rrggbb`. */
  accent: string | undefined;
  /** Its `views` and `public` go before the packaged ones. */
  themeFolder: string | undefined;
}

/** The same for every upload, so that the logo in an older mail stays whole. */
export const LOGO_PATH = "/assets/uploaded-logo";

export function findThemeFolder(values: SettingValues, folder: string): string | undefined {
  const themeFolder = values.FOYER_THEME_DIR && resolve(folder, values.FOYER_THEME_DIR);
  if (themeFolder && !statSync(themeFolder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new OperatorError(`FOYER_THEME_DIR names ${themeFolder}, which is not a folder`);
  }
  return themeFolder;
}

export function toBrand(
  values: SettingValues,
  url: PublicUrl,
  { logo: uploaded, themeFolder }: Pick<Brand, "logo" | "themeFolder">,
): Brand {
  const logo = values.FOYER_LOGO_URL ? undefined : uploaded;
  const contact = values.FOYER_SUPPORT_CONTACT;
  return {
    name: values.FOYER_NAME,
    logoURL: logo ? `${url.base}${LOGO_PATH}?v=${versionOf(logo.content)}` : values.FOYER_LOGO_URL,
    logo,
    support: contact === undefined ? undefined : { label: contact, href: linkTo(contact) },
    termsURL: values.FOYER_TERMS_URL,
    privacyURL: values.FOYER_PRIVACY_URL,
    accent: toAccent(values.FOYER_ACCENT),
    themeFolder,
  };
}

export function toAccent(colour: string | undefined): string | undefined {
  const digits = colour?.replace("#", "").toLowerCase();
  return digits && `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
}

function linkTo(contact: string): string {
  return parseWebUrl(contact)
    ? contact
    : `mailto:${contact.split("@").map(encodeURIComponent).join("@")}`;
}

/** For the URL of a file that browsers may keep for good. */
export function versionOf(content: Buffer): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 10);
}
