import { onTestFinished } from "vitest";
import {
  createAttribute,
  removeAttribute,
} from "../../../src/core/features/attributes/manage-attributes.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { canMakePasskey } from "../../support/passkeys.ts";
import { cannotBe, each, KINDS, open, refusedUnlogged, SIGN_INS } from "./verdicts.ts";

const WAITS = refusedUnlogged("The sign-in waits at the step's page");
const NO_SIGN_IN = each(["refresh", "check", "machine"], cannotBe("Nobody signs in here"));

const isHosted = ({ isBrowser, name }) => isBrowser && name !== "an app's own form";

export const JOINING_RULES = [
  {
    name: "the terms are not accepted",
    step: "terms",
    env: { FOYER_TERMS_URL: "https://example.com/terms" },
    impose: () => undefined,
    verdicts: {
      ...NO_SIGN_IN,
      ...each(SIGN_INS, (door) => (isHosted(door) ? WAITS : open("No page can show them"))),
    },
  },
  {
    name: "a new account has not been asked for a required attribute",
    step: "attributes",
    async impose({ foyer, account }) {
      const team = { name: "team", editableBy: "person", signUp: "required" };
      if ((await createAttribute(foyer.core, OPERATOR, team)).ok) {
        onTestFinished(() => removeAttribute(foyer.core, OPERATOR, team.name));
      }
      await foyer.db("attribute_prompts").insert({ account_id: account.id }).onConflict().ignore();
    },
    verdicts: {
      ...NO_SIGN_IN,
      ...each(SIGN_INS, (door) => (door.isBrowser ? WAITS : open("No page can ask for it"))),
      guest: open("A guest is asked for nothing"),
    },
  },
  {
    name: "the browser can make a passkey, and the account has none",
    step: "passkey-offer",
    impose({ browser, foyer }) {
      canMakePasskey(browser);
      foyer.clock.advance(1);
    },
    verdicts: {
      ...NO_SIGN_IN,
      ...each(SIGN_INS, open("It follows only a password that was typed on a hosted page")),
      password: (door) => (isHosted(door) ? WAITS : open("No page can offer one")),
      ...each(["codePage", "waiting"], WAITS),
    },
  },
  {
    name: "the address is at none of FOYER_SIGNUP_DOMAINS",
    env: { FOYER_SIGNUP_DOMAINS: "members.example" },
    impose: () => undefined,
    verdicts: {
      ...each(KINDS, cannotBe("The account has joined already")),
      ...each(["signUp", "guest"], refusedUnlogged("No account is made")),
      "another token for an API account": open("An administrator asks for it, and not a guest"),
    },
  },
];
