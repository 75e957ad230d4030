import { randomInt, randomUUID } from "node:crypto";
import type { Reader } from "../../../platform/database/database.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import { askOldLogin, type OldLoginAnswer } from "../../methods/password/old-login-request.ts";
import { countAtOldLogin, findAddressAtOldLogin } from "../../methods/password/old-login-store.ts";
import { type Finding, failure, ok, warning } from "./finding.ts";

export interface OldLoginFacts {
  accounts: number;
  /** Of one of them. */
  address: string | undefined;
}

/** By chance, so that repeated checks do not lock one person out at the old server. */
export async function readOldLoginFacts(reader: Reader): Promise<OldLoginFacts> {
  const accounts = await countAtOldLogin(reader);
  const address = accounts > 0 && (await findAddressAtOldLogin(reader, randomInt(accounts)));
  return { accounts, address: address || undefined };
}

/** The facts are missing unless the database is up to date. */
export async function examineOldLogin(
  { oldLoginURL: url, url: own }: Settings,
  facts: OldLoginFacts | undefined,
): Promise<Finding[]> {
  const accounts = facts?.accounts ?? 0;
  const waiting = `${accounts} ${accounts === 1 ? "account has" : "accounts have"} yet to move`;
  if (url === undefined) {
    const text = `${waiting}, but FOYER_OLD_LOGIN_URL is not set, so their passwords cannot be checked`;
    const remedy =
      "Set it to the old server's JSON login. If that is gone, these people have to reset their passwords.";
    return accounts > 0 ? [failure(text, remedy)] : [];
  }
  // A server that runs without the setting does not yet know its own request.
  if (url.split("?")[0] === `${own.base}/auth/login`) {
    const remedy =
      "Give the old server a host name of its own, and put that in FOYER_OLD_LOGIN_URL.";
    return [failure(`the old login is this Foyer itself, at ${own.base}`, remedy)];
  }
  // Only an address that the old server knows makes it compare the password.
  const email = facts?.address ?? `foyer-doctor-${randomUUID()}@example.com`;
  const answer = await askOldLogin(url, { email, password: randomUUID() });
  const finding = judge(answer, new URL(url).origin, facts?.address ?? "a made-up address");
  if (!facts) {
    return [finding];
  }
  const remedy = "Once all imports are done, remove FOYER_OLD_LOGIN_URL.";
  return [finding, accounts > 0 ? ok(waiting) : { level: "note", text: waiting, remedy }];
}

function judge(answer: OldLoginAnswer, server: string, whose: string): Finding {
  if (answer.verdict === "right") {
    return failure(
      `${server} accepted a made-up password for ${whose}, so anyone can sign in to an account that has yet to move`,
      "Remove FOYER_OLD_LOGIN_URL and restart Foyer now. Set it again once the old login answers a wrong password with 401.",
    );
  }
  if (answer.verdict === "outage") {
    return failure(
      `${server} ${answer.cause}`,
      "Check that the old server runs, and that FOYER_OLD_LOGIN_URL is the URL of its JSON login, with no redirect, and under a host name that does not lead to this Foyer.",
    );
  }
  const refused = `${server} refused a made-up password for ${whose} with ${answer.status}`;
  return answer.status === 400 || answer.status === 404
    ? warning(
        `${refused}, as it would any password if the URL's path or clientID were wrong`,
        "Sign in once to an imported account whose password you know.",
      )
    : ok(refused);
}
