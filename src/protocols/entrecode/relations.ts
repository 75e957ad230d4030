export interface Relation {
  /** A URI template (RFC 6570), below FOYER_URL. */
  template: string;
  methods: string[];
  description: string;
}

/** The `ec:` link relations. The entry point and the pages behind its CURIE are made from this. */
export const RELATIONS = {
  "auth/register": {
    template: "/auth/signup{?clientID,invite}",
    methods: ["GET", "POST"],
    description: "POST email and password to make an account and sign in. GET shows the form.",
  },
  "auth/login": {
    template: "/auth/login{?clientID}",
    methods: ["GET", "POST"],
    description: "POST email and password to sign in. GET shows the form.",
  },
  "auth/logout": {
    template: "/auth/logout{?clientID,token}",
    methods: ["GET", "POST"],
    description: "Ends one access token, given in the query or as Bearer.",
  },
  "auth/email-available": {
    template: "/auth/email{?email}",
    methods: ["GET"],
    description: "Tells whether an email address is free to sign up with.",
  },
  "auth/public-key": {
    template: "/auth/public-key.pem",
    methods: ["GET"],
    description: "The RSA key that verifies tokens, as PEM.",
  },
  account: {
    template: "/account{?accountID}",
    methods: ["GET"],
    description: "The account that the access token belongs to.",
  },
} satisfies Record<string, Relation>;

export type RelationName = keyof typeof RELATIONS;
