import { createVerifiedAccount } from "../../src/core/features/administration/create-verified-account.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { FORM, newEmail, PASSWORD, pathOf } from "./api.ts";

export const OWN_SIGN_IN = "/auth/login?clientID=foyer:self";

/** An HTTP client that keeps Foyer's cookies, and sends its forms as a browser would. */
export function newBrowser(foyer, defaultHeaders = {}) {
  const cookies = new Map();

  async function request(path, init = {}) {
    const sent = [...cookies].filter(([key]) => path.startsWith(key.split(" ")[1] ?? ""));
    const cookie = sent.map(([key, value]) => `${key.split(" ")[0]}=${value}`).join("; ");
    const headers = { accept: "text/html", cookie, ...defaultHeaders, ...init.headers };
    const answer = await foyer.request(path, { ...init, headers });
    for (const line of answer.cookies) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      // One that is not for the whole site is kept under its name and path.
      const key = [name, /path=(\/[^;]+)/.exec(line)?.[1] ?? []].flat().join(" ");
      value ? cookies.set(key, value) : cookies.delete(key);
    }
    return answer;
  }

  const browser = {
    cookies,
    get: request,
    /** A list is sent as a repeated field. */
    post(path, fields = {}, headers = {}) {
      const pairs = Object.entries({ foyer_csrf: cookies.get("foyer_csrf"), ...fields }).flatMap(
        ([name, values]) => [values].flat().map((value) => [name, value]),
      );
      const body = `${new URLSearchParams(pairs)}`;
      return request(path, { method: "POST", body, headers: { "content-type": FORM, ...headers } });
    },
    async signIn({ email, password = PASSWORD }, path = OWN_SIGN_IN) {
      await request(path);
      return browser.post(path, { email, password });
    },
    /** Follows redirects for as long as they stay at Foyer. */
    async follow(first) {
      let answer = await first;
      while (answer.location?.startsWith("/") || answer.location?.startsWith(foyer.url)) {
        answer = await request(pathOf(answer.location));
      }
      return answer;
    },
    isSignedIn: async () => (await request("/account")).status === 200,
  };
  return browser;
}

/** A browser that is signed in to a new, verified account. */
export async function signedInBrowser(foyer, { permissions = [], headers, ...person } = {}) {
  const details = { email: newEmail(), password: PASSWORD, ...person };
  const { account } = await createVerifiedAccount(foyer.core, OPERATOR, {
    ...details,
    permissions,
  });
  const browser = newBrowser(foyer, headers);
  await browser.signIn(details);
  return { ...browser, ...details, id: account.uuid };
}

export function adminBrowser(foyer) {
  return signedInBrowser(foyer, { permissions: ["*"] });
}

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };

/** The first group of a pattern in a page, as text. */
export function find({ text }, pattern) {
  return pattern.exec(text)?.[1].replace(/&(\w+|#39);/g, (_, name) => ENTITIES[name]);
}

export const formOn = (page) => find(page, /<form[^>]* action="([^"]+)"/);
export const errorAt = (page, field) => find(page, new RegExp(`id="${field}-error">([^<]+)`));
export const alertOf = (page) => find(page, /class="notice danger" role="alert">([^<]+)/);
export const secretsOf = (page) => find(page, /<pre class="secrets">([^<]+)/).split("\n");

export async function eventsOf(foyer, uuid) {
  const { id } = await foyer.db("accounts").where({ uuid }).first();
  return foyer.db("audit_events").where({ account_id: id }).orderBy("id");
}

/** What a browser sends when it loads a page, and a program does not. */
export const NAVIGATION = { "upgrade-insecure-requests": "1" };

export const headingOf = (page) => find(page, /<h1>([^<]+)/);
export const languageOf = (page) => find(page, /<html lang="([\w-]+)"/);

/** The address of the link with this text. */
export const linkOn = (page, text) =>
  find(page, new RegExp(`<a\\s[^>]*?href="([^"]+)"[^>]*>${text}`));
