import type { Configuration, ErrorOut } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import type { ApiUse } from "../../core/features/openid/consents.ts";
import { scopesForPeople } from "../../core/model/api.ts";
import type { Client } from "../../core/model/client.ts";
import { text } from "../../http/input/fields.ts";
import { renderMessage } from "../../http/message-page.ts";
import { isNavigation } from "../../http/negotiation.ts";
import { withQuery } from "../../http/query-string.ts";
import { DAY, SECOND } from "../../platform/clock.ts";
import type { MessageKey } from "../../ui/messages.ts";
import { DEVICE_GRANT, foyerClientOf } from "./metadata.ts";
import { accountOf, clientOf, type Inner, show, showPage } from "./pages.ts";
import { outerOf } from "./request.ts";
import { requestedApis } from "./resources.ts";
import { AccountSwitched } from "./shown-account.ts";

/** What a device is about to get, and for how long. */
async function grantOf(
  core: Core,
  inner: Inner,
  client: Client,
): Promise<{ scopes: string[]; apis: ApiUse[]; days: number }> {
  const params = inner.oidc.entities.DeviceCode?.params;
  const asked = String(params?.scope).split(" ");
  return {
    scopes: client.allowedScopes.filter((scope) => asked.includes(scope)),
    apis: (await requestedApis(core, params)).map((api) => ({
      name: api.name,
      labels: (scopesForPeople(client, api) ?? []).flatMap(({ name, label }) =>
        asked.includes(name) ? [label] : [],
      ),
    })),
    days: Math.ceil((client.tokenLifetime * SECOND) / DAY),
  };
}

const CODE_PROBLEMS: Record<string, MessageKey> = {
  NoCodeError: "refusal.fieldMissing",
  NotFoundError: "device.wrongCode",
  ExpiredError: "device.oldCode",
  AlreadyUsedError: "device.oldCode",
};

export function devicePages(core: Core): NonNullable<Configuration["features"]>["deviceFlow"] {
  return {
    userCodeInputSource: askForCode,
    userCodeConfirmSource: async (inner, form, client, _info, userCode) =>
      showPage(inner, "openid/device-confirm", {
        form,
        userCode,
        account: await accountOf(inner),
        ...(await grantOf(core, inner, foyerClientOf(client))),
      }),
    successSource: (inner) => showEnding(inner, "deviceSignedIn"),
  };
}

async function askForCode(
  inner: Inner,
  _form: string,
  _out?: ErrorOut,
  error?: Error,
): Promise<void> {
  const named = ENDINGS.find((one) => one === outerOf(inner).state.query.get("ended"));
  const ending = error ? await endingOf(inner, error) : named;
  if (ending) {
    return showEnding(inner, ending);
  }
  if (error) {
    outerOf(inner).state.refusal ??= "user_code_refused";
    outerOf(inner).state.result = inner.oidc.route === "device_resume" ? "gone" : "deferred";
  }
  const atField = error && CODE_PROBLEMS[error.name];
  const expected = error instanceof AccountSwitched ? "device.switched" : "refusal.formExpired";
  const otherwise = inner.status >= 500 ? "error.fault.text" : expected;
  return showPage(inner, "openid/device-code", {
    action: inner.oidc.urlFor("code_verification"),
    address: inner.oidc.urlFor("code_verification"),
    xsrf: inner.oidc.session?.state?.secret,
    typed: text.safeParse(inner.oidc.body?.user_code).data,
    errors: error ? { [atField ? "user_code" : "form"]: { key: atField ?? otherwise } } : {},
  });
}

const ENDINGS = ["deviceSignedIn", "deviceRefused"] as const;
type Ending = (typeof ENDINGS)[number];

/** A code that was cancelled, or that this account has confirmed, ends as it did the first time. */
async function endingOf(
  inner: Inner,
  error: Error & { userCode?: string },
): Promise<Ending | undefined> {
  if (error.name !== "AlreadyUsedError" || !error.userCode) {
    return error.name === "AbortedError" ? "deviceRefused" : undefined;
  }
  const { provider, session, params } = inner.oidc;
  const userCode = error.userCode.toUpperCase().replace(/\W/g, "");
  const code = await provider.DeviceCode.findByUserCode(userCode, { ignoreExpiration: true });
  if (code?.accountId) {
    return code.accountId === session?.accountId && !params?.abort ? "deviceSignedIn" : undefined;
  }
  return params?.abort ? "deviceRefused" : undefined;
}

/** A browser gets it at an address of its own, which the next code does not take over. */
async function showEnding(inner: Inner, name: Ending): Promise<void> {
  const { state } = outerOf(inner);
  if (isNavigation(outerOf(inner)) && !state.query.has("ended")) {
    const app = clientOf(inner)?.clientID;
    inner.status = 303;
    return inner.redirect(withQuery(inner.oidc.urlFor("code_verification"), { ended: name, app }));
  }
  const named = text.safeParse(state.query.get("app")).data;
  const found = named ? await inner.oidc.provider.Client.find(named) : inner.oidc.client;
  const client = found?.grantTypeAllowed(DEVICE_GRANT) ? foyerClientOf(found) : undefined;
  // After a sign-in on the way, it is a GET that has acted.
  state.result = inner.oidc.route === "device_resume" ? "done" : undefined;
  const symbol = name === "deviceSignedIn" && "done";
  return show(inner, (ctx) => renderMessage(ctx, { key: `notice.${name}`, symbol, client }));
}
