export interface Relation {
  /** A URI template (RFC 6570), below FOYER_URL. */
  template: string;
  methods: string[];
  description: string;
  /** Whom the entry point shows it to. Without this, it is linked from elsewhere. */
  audience?: "everyone" | "administrators";
  /** The name of its JSON Schema. */
  profile?: string;
}

const PAGING = "page,size,sort,_list";

const open = (template: string, methods: string[], description: string): Relation => ({
  template,
  methods,
  description,
  audience: "everyone",
});

const restricted = (template: string, methods: string[], description: string): Relation => ({
  ...open(template, methods, description),
  audience: "administrators",
});

const createAnonymous = open(
  "/auth/account",
  ["POST"],
  "Creates an account without an email address or password, and returns its API token.",
);

/** The `ec:` link relations. The entry point and the pages behind its CURIE are made from this. */
export const RELATIONS = {
  "auth/register": open(
    "/auth/signup{?clientID,invite}",
    ["GET", "POST"],
    "POST creates an account and signs in. GET shows the sign-up page.",
  ),
  "auth/login": open(
    "/auth/login{?clientID}",
    ["GET", "POST"],
    "POST signs in with an email address and password. GET shows the sign-in page.",
  ),
  "auth/logout": open(
    "/auth/logout{?clientID,token}",
    ["GET", "POST"],
    "Revokes one token, and ends the session of its browser.",
  ),
  "auth/password-reset": open(
    "/auth/password-reset{?clientID,email}",
    ["GET", "POST"],
    "Mails a link to set a new password. Without an email address, GET shows the form.",
  ),
  "auth/email-available": open(
    "/auth/email{?email}",
    ["GET"],
    "Tells whether an email address is free to sign up with.",
  ),
  "auth/change-email": open(
    "/auth/change-email",
    ["GET", "POST"],
    "POST mails a confirmation link to a new email address. GET shows the form.",
  ),
  "auth/google": open(
    "/auth/google{?clientID,invite}",
    ["GET", "POST"],
    "Signs in or up with Google. With an access token, connects Google to its account.",
  ),
  "auth/facebook": open(
    "/auth/facebook{?clientID,invite}",
    ["GET", "POST"],
    "Signs in or up with Facebook. With an access token, connects Facebook to its account.",
  ),
  "auth/public-key": open("/auth/public-key.pem", ["GET"], "The RSA key that verifies tokens."),
  "account/create-anonymous": createAnonymous,
  "auth/create-anonymous": createAnonymous,

  account: {
    template: "/account{?accountID}",
    methods: ["GET", "PUT"],
    description: "One account. PUT ignores fields that the caller may not edit.",
  },
  accounts: restricted("/account", ["GET", "POST"], "All accounts. POST creates one."),
  "accounts/options": restricted(
    `/account{?accountid,email,email~,state,language,createdFrom,createdTo,${PAGING}}`,
    ["GET"],
    "Accounts, filtered, sorted and paged.",
  ),
  "account/profile": restricted(
    "/account/profile{?accountID}",
    ["PUT"],
    "Changes an account's email address, username or name, or marks the address as verified.",
  ),
  "account/export": restricted(
    "/account/export{?accountID}",
    ["POST"],
    "The data that the account's owner can download.",
  ),
  "account/passkeys": restricted(
    "/account/passkeys{?accountID}",
    ["GET"],
    "An account's passkeys.",
  ),
  "account/passkey": {
    template: "/account/passkeys{?accountID,passkeyID}",
    methods: ["DELETE"],
    description: "One passkey. DELETE removes it.",
  },

  "account/explain": restricted(
    "/account/explain{?accountID,clientID,method}",
    ["GET"],
    "Whether an account can sign in to a client, step by step.",
  ),
  "account/merge": restricted(
    "/account/merge{?fromAccountID,intoAccountID}",
    ["GET", "POST"],
    "GET previews the merge of one account into another, and POST does it.",
  ),

  "account/token": {
    template: "/account/tokens{?accessTokenID}",
    methods: ["GET", "DELETE"],
    description: "One valid access token. DELETE revokes it.",
  },
  "account/tokens": {
    template: "/account/tokens{?accountID}",
    methods: ["GET", "POST"],
    description: "An account's valid access tokens. POST issues another API token.",
  },
  "account/tokens/options": {
    template: `/account/tokens{?accountid,accesstokenid,${PAGING}}`,
    methods: ["GET"],
    description: "An account's valid access tokens, sorted and paged.",
  },

  "acc/group": {
    template: "/group{?groupID}",
    methods: ["GET", "PUT", "DELETE"],
    description: "One group, with the permissions that its members have through it.",
  },
  "acc/group/member": {
    template: "/group/member{?groupID,accountID}",
    methods: ["PUT", "DELETE"],
    description: "PUT adds one account to a group, and DELETE removes it.",
  },
  "acc/groups": restricted("/group", ["GET", "POST"], "All groups. POST creates one."),
  "acc/groups/options": restricted(
    `/group{?groupid,name,${PAGING}}`,
    ["GET"],
    "Groups, filtered, sorted and paged.",
  ),
  "acc/group/by-id": {
    ...restricted("/group{?groupID}", ["GET", "PUT", "DELETE"], "A group, by its ID."),
    profile: "group",
  },

  webhook: {
    template: "/webhook{?webhookID}",
    methods: ["GET", "PUT", "DELETE"],
    description: "One webhook endpoint. Endpoints from the environment cannot be changed here.",
  },
  webhooks: restricted("/webhook", ["GET", "POST"], "All webhook endpoints. POST adds one."),
  "webhook/secret": {
    template: "/webhook/secret{?webhookID}",
    methods: ["POST"],
    description: "Rotates an endpoint's signing secret, and returns the new one.",
  },
  "webhook/test": {
    template: "/webhook/test{?webhookID}",
    methods: ["POST"],
    description: "Posts a test event, and tells whether the receiver accepted it.",
  },

  delivery: {
    template: "/delivery{?deliveryID}",
    methods: ["GET", "DELETE"],
    description: "One mail, webhook or logout token in the outbox. DELETE discards it.",
  },
  deliveries: restricted(
    `/delivery{?channel,state,webhookID,${PAGING}}`,
    ["GET"],
    "The mails, webhooks and logout tokens that have not reached their receiver.",
  ),
  "delivery/retry": restricted(
    "/delivery/retry{?deliveryID,channel,state,webhookID}",
    ["POST"],
    "Retries one message, or all failed messages that match the filter.",
  ),
  "account/mails": restricted(
    "/account/mails{?accountID,page,size}",
    ["GET"],
    "An account's mails of the last 30 days, with what became of each.",
  ),

  events: restricted(
    "/audit{?account,clientID,kind,from,to,page,size,sort}",
    ["GET"],
    "The audit log, filtered and paged, newest first.",
  ),
  "events/export": restricted(
    "/audit/export{?account,clientID,kind,from,to,format}",
    ["GET"],
    "The audit log as an NDJSON or CSV file.",
  ),
  attribute: {
    template: "/attribute{?name}",
    methods: ["GET", "PUT", "DELETE"],
    description: "One custom attribute. DELETE also erases every account's value of it.",
  },
  attributes: restricted("/attribute", ["GET", "POST"], "The custom attributes. POST defines one."),

  invite: {
    template: "/invite{?invite}",
    methods: ["GET", "DELETE"],
    description: "One unused invite. DELETE withdraws it.",
  },
  invites: {
    ...restricted("/invite", ["GET", "POST"], "The unused invites. POST creates new ones."),
    profile: "invites",
  },
  "invites/options": restricted(
    `/invite{?invite,${PAGING}}`,
    ["GET"],
    "Invites, sorted and paged.",
  ),

  "acc/client": {
    template: "/client{?clientID}",
    methods: ["GET", "PUT", "DELETE"],
    description: "One client. Clients from the clients file cannot be changed here.",
  },
  "acc/clients": restricted("/client", ["GET", "POST"], "All clients. POST registers one."),
  "acc/clients/options": restricted(
    `/client{?clientid,${PAGING}}`,
    ["GET"],
    "Clients, sorted and paged.",
  ),
  "acc/client/refused-requests": restricted(
    "/client/refused-requests{?clientID,page,size}",
    ["GET"],
    "Refused authorization requests, with what was received and what is registered.",
  ),
  "acc/client/lock-outs": restricted(
    "/client/lock-outs{?clientID,groupID}",
    ["GET", "POST"],
    "Counts who would lose access if a client or group were deleted (GET), or a client changed (POST).",
  ),
  "acc/client/file": restricted("/client/file", ["GET"], "Whether the clients file has a mistake."),
  "acc/client/export": restricted(
    "/client/export",
    ["GET"],
    "The clients in the database, as entries for a clients file.",
  ),
  "acc/client/by-id": {
    ...restricted("/client{?clientID}", ["GET", "PUT", "DELETE"], "A client, by its ID."),
    profile: "client",
  },

  settings: {
    ...restricted(
      "/settings",
      ["GET", "PUT"],
      "The console's settings. PUT changes the ones that you send.",
    ),
    profile: "settings",
  },
  "settings/logo": {
    template: "/settings/logo",
    methods: ["PUT", "DELETE"],
    description: "The uploaded logo. The body of a PUT is the image.",
  },
  "settings/test-mail": {
    template: "/settings/test-mail",
    methods: ["POST"],
    description: "Sends a test mail with the saved settings.",
  },
} satisfies Record<string, Relation>;
