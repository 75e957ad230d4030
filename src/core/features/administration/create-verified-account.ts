import type { Core } from "../../core.ts";
import {
  type CreationRefusal,
  createAccount,
  type NewAccountDetails,
} from "../../flows/sign-up/create-account.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import type { GivenValues } from "../../model/attribute.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { LANGUAGES, type Language } from "../../model/language.ts";
import {
  type Forbidden,
  type FreshSignInNeeded,
  type Refused,
  refuse,
} from "../../model/refusals.ts";
import { parseUsername } from "../../model/username.ts";
import type { Success } from "../../outcome.ts";
import { checkValues } from "../../services/attributes/values.ts";
import { hashNewPassword, type PasswordRefusal } from "../../services/hashing/password-policy.ts";
import { changeMemberships } from "../../services/permissions/change-memberships.ts";
import { checkFreshToGrant } from "../../services/permissions/freshness.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import { lockGroups, type UnknownGroup } from "../account/memberships.ts";
import { mailWelcome } from "../password-reset/welcome.ts";

export type VerifiedAccountRefusal =
  Refused<"invalid_email" | "invalid_username"> | PasswordRefusal | CreationRefusal;

interface Person {
  email: string;
  /** Without one, they get a mail with a link to choose it. */
  password?: string | undefined;
  passwordIsGenerated?: boolean;
  username?: string | undefined;
  name?: string | undefined;
  language?: Language | undefined;
}

export interface AccountRequest extends Person {
  permissions: string[];
  /** By ID or name. */
  groups?: string[] | undefined;
  attributes?: GivenValues | undefined;
}

type Created = Promise<
  | Success<{ account: Account }>
  | Forbidden
  | FreshSignInNeeded
  | VerifiedAccountRefusal
  | UnknownGroup
>;

/** Whoever makes it answers for the address, so the account is verified. */
export function createVerifiedAccount(core: Core, actor: Actor, request: AccountRequest): Created {
  return createAccountFor(core, actor, request, { isVerified: true });
}

/** For someone else. FOYER_SIGNUP is no bar. A refusal makes nothing. */
export async function createAccountFor(
  core: Core,
  actor: Actor,
  { permissions, groups = [], attributes, ...person }: AccountRequest,
  { isVerified }: { isVerified: boolean },
): Created {
  const prepared =
    (await requireAdmin(core, actor)) ??
    (await checkFreshToGrant(core, core.db, actor, { permissions })) ??
    (await prepareVerifiedAccount(core, person));
  if (!prepared.ok) {
    return prepared;
  }
  const details: NewAccountDetails = {
    ...prepared.details,
    ...(!isVerified && { emailProof: "none" }),
  };
  const permit = { granted: permissions, isWelcomed: person.password === undefined };

  return core.db.transaction(async (trx) => {
    const locked = await lockGroups(trx, groups);
    if (!locked.ok) {
      return locked;
    }
    const checked = await checkValues(trx, undefined, attributes, "administrators");
    if (!checked.ok) {
      return checked;
    }
    const created = await createAccount(
      core,
      trx,
      details,
      { ...permit, values: checked.changes },
      actor,
    );
    if (!created.ok) {
      return created;
    }
    await changeMemberships(core, trx, actor, created.account, () => locked.groups);
    if (permit.isWelcomed) {
      await mailWelcome(core, trx, created.account);
    }
    return created;
  });
}

export async function prepareVerifiedAccount(
  core: Core,
  { email: typed, password, passwordIsGenerated, name, language = LANGUAGES[0], ...person }: Person,
): Promise<Success<{ details: NewAccountDetails }> | VerifiedAccountRefusal> {
  const email = parseEmailAddress(typed);
  if (!email) {
    return refuse("invalid_email");
  }
  const username = person.username === undefined ? undefined : parseUsername(person.username);
  if (person.username !== undefined && !username) {
    return refuse("invalid_username");
  }
  const hashed =
    password === undefined
      ? undefined
      : await hashNewPassword(core, core.db, password, {
          email: email.text,
          username: username?.text,
        });
  if (hashed && !hashed.ok) {
    return hashed;
  }
  const passwordHash = hashed?.passwordHash;
  return {
    ok: true,
    details: {
      email,
      username,
      emailProof: "mailbox",
      passwordHash,
      passwordIsGenerated,
      name,
      language,
    },
  };
}
