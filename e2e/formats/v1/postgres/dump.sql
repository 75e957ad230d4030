--
-- PostgreSQL database dump
--

\restrict MB0kluvY9gP0hBQgfv8esflNiVjJdsgTHK2Ma4bnuBJVqv70YUI9NQrX1G8js90

-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: foyer_fixture; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA foyer_fixture;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: account_counts; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.account_counts (
    shard integer NOT NULL,
    accounts bigint NOT NULL
);


--
-- Name: account_groups; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.account_groups (
    id uuid NOT NULL,
    name text NOT NULL,
    name_key text NOT NULL,
    created_at bigint NOT NULL
);


--
-- Name: accounts; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.accounts (
    id bigint NOT NULL,
    uuid uuid NOT NULL,
    state text NOT NULL,
    email text,
    email_key text,
    email_verified_at bigint,
    username text,
    username_key text,
    password_hash text,
    name text,
    language text NOT NULL,
    permissions text NOT NULL,
    created_at bigint NOT NULL,
    mailbox_proved_at bigint,
    email_added_at bigint,
    password_set_at bigint,
    totp_added_at bigint,
    recovery_key_hash text,
    recovery_key_set_at bigint,
    recovery_misses integer DEFAULT 0 NOT NULL,
    revision bigint DEFAULT '0'::bigint NOT NULL,
    last_failed_at bigint,
    imported_id text,
    imported_from text,
    CONSTRAINT accounts_state_check CHECK ((state = ANY (ARRAY['inactive'::text, 'active'::text, 'blocked'::text, 'deleted'::text])))
);


--
-- Name: accounts_id_seq; Type: SEQUENCE; Schema: foyer_fixture; Owner: -
--

CREATE SEQUENCE foyer_fixture.accounts_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: accounts_id_seq; Type: SEQUENCE OWNED BY; Schema: foyer_fixture; Owner: -
--

ALTER SEQUENCE foyer_fixture.accounts_id_seq OWNED BY foyer_fixture.accounts.id;


--
-- Name: audit_events; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.audit_events (
    id bigint NOT NULL,
    at bigint NOT NULL,
    kind text NOT NULL,
    account_id bigint,
    actor_id bigint,
    client_id text,
    ip_address text,
    detail text
);


--
-- Name: audit_events_id_seq; Type: SEQUENCE; Schema: foyer_fixture; Owner: -
--

CREATE SEQUENCE foyer_fixture.audit_events_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: audit_events_id_seq; Type: SEQUENCE OWNED BY; Schema: foyer_fixture; Owner: -
--

ALTER SEQUENCE foyer_fixture.audit_events_id_seq OWNED BY foyer_fixture.audit_events.id;


--
-- Name: clients; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.clients (
    client_id text NOT NULL,
    definition text NOT NULL,
    secret_hash text,
    created_at bigint NOT NULL
);


--
-- Name: daily_counts; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.daily_counts (
    day bigint NOT NULL,
    kind text NOT NULL,
    events bigint NOT NULL
);


--
-- Name: email_changes; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.email_changes (
    id bigint NOT NULL,
    account_id bigint NOT NULL,
    old_email text,
    old_email_key text,
    old_proof text NOT NULL,
    old_state text NOT NULL,
    new_email text NOT NULL,
    confirm_link_id uuid NOT NULL,
    undo_link_id uuid,
    requested_at bigint NOT NULL,
    confirmed_at bigint
);


--
-- Name: email_changes_id_seq; Type: SEQUENCE; Schema: foyer_fixture; Owner: -
--

CREATE SEQUENCE foyer_fixture.email_changes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: email_changes_id_seq; Type: SEQUENCE OWNED BY; Schema: foyer_fixture; Owner: -
--

ALTER SEQUENCE foyer_fixture.email_changes_id_seq OWNED BY foyer_fixture.email_changes.id;


--
-- Name: foyer_migrations; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.foyer_migrations (
    id integer NOT NULL,
    name character varying(255),
    batch integer,
    migration_time timestamp with time zone
);


--
-- Name: foyer_migrations_id_seq; Type: SEQUENCE; Schema: foyer_fixture; Owner: -
--

CREATE SEQUENCE foyer_fixture.foyer_migrations_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: foyer_migrations_id_seq; Type: SEQUENCE OWNED BY; Schema: foyer_fixture; Owner: -
--

ALTER SEQUENCE foyer_fixture.foyer_migrations_id_seq OWNED BY foyer_fixture.foyer_migrations.id;


--
-- Name: foyer_migrations_lock; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.foyer_migrations_lock (
    index integer NOT NULL,
    is_locked integer
);


--
-- Name: foyer_migrations_lock_index_seq; Type: SEQUENCE; Schema: foyer_fixture; Owner: -
--

CREATE SEQUENCE foyer_fixture.foyer_migrations_lock_index_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: foyer_migrations_lock_index_seq; Type: SEQUENCE OWNED BY; Schema: foyer_fixture; Owner: -
--

ALTER SEQUENCE foyer_fixture.foyer_migrations_lock_index_seq OWNED BY foyer_fixture.foyer_migrations_lock.index;


--
-- Name: group_members; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.group_members (
    group_id uuid NOT NULL,
    account_id bigint NOT NULL
);


--
-- Name: identities; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.identities (
    provider text NOT NULL,
    subject text NOT NULL,
    account_id bigint NOT NULL,
    email text,
    name text,
    created_at bigint NOT NULL
);


--
-- Name: invites; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.invites (
    code_hash text NOT NULL,
    sealed_code text NOT NULL,
    email text,
    permissions text NOT NULL,
    created_at bigint NOT NULL,
    expires_at bigint,
    used_at bigint,
    used_by bigint,
    recovers_since bigint
);


--
-- Name: local_mailbox; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.local_mailbox (
    id bigint NOT NULL,
    sealed_mail text NOT NULL,
    received_at bigint NOT NULL
);


--
-- Name: local_mailbox_id_seq; Type: SEQUENCE; Schema: foyer_fixture; Owner: -
--

CREATE SEQUENCE foyer_fixture.local_mailbox_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: local_mailbox_id_seq; Type: SEQUENCE OWNED BY; Schema: foyer_fixture; Owner: -
--

ALTER SEQUENCE foyer_fixture.local_mailbox_id_seq OWNED BY foyer_fixture.local_mailbox.id;


--
-- Name: mail_quotas; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.mail_quotas (
    hash text NOT NULL,
    used integer NOT NULL,
    resets_at bigint NOT NULL
);


--
-- Name: openid_records; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.openid_records (
    hash text NOT NULL,
    sealed_payload text NOT NULL,
    consumed_at bigint,
    expires_at bigint NOT NULL,
    user_code_hash text
);


--
-- Name: outbox; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.outbox (
    id uuid NOT NULL,
    kind text NOT NULL,
    sealed_message text,
    attempts integer NOT NULL,
    last_error text,
    created_at bigint NOT NULL,
    due_at bigint
);


--
-- Name: passkeys; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.passkeys (
    id uuid NOT NULL,
    account_id bigint NOT NULL,
    credential_id text NOT NULL,
    public_key text NOT NULL,
    counter bigint NOT NULL,
    name text NOT NULL,
    created_at bigint NOT NULL,
    used_at bigint
);


--
-- Name: search_terms; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.search_terms (
    term text NOT NULL COLLATE pg_catalog."C",
    account_id bigint NOT NULL
);


--
-- Name: setup_keys; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.setup_keys (
    hash text NOT NULL,
    expires_at bigint NOT NULL
);


--
-- Name: sign_in_sources; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.sign_in_sources (
    account_id bigint NOT NULL,
    source text NOT NULL,
    failures integer NOT NULL,
    failed_at bigint,
    signed_in_at bigint
);


--
-- Name: signing_keys; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.signing_keys (
    kid text NOT NULL,
    public_key text NOT NULL,
    sealed_private_key text NOT NULL,
    created_at bigint NOT NULL,
    retired_at bigint
);


--
-- Name: social_steps; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.social_steps (
    hash text NOT NULL,
    browser_hash text NOT NULL,
    sealed_step text NOT NULL,
    expires_at bigint NOT NULL,
    used_at bigint
);


--
-- Name: spent_challenges; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.spent_challenges (
    hash text NOT NULL,
    expires_at bigint NOT NULL
);


--
-- Name: stranger_failures; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.stranger_failures (
    id bigint NOT NULL,
    account_id bigint NOT NULL,
    failed_at bigint NOT NULL
);


--
-- Name: stranger_failures_id_seq; Type: SEQUENCE; Schema: foyer_fixture; Owner: -
--

CREATE SEQUENCE foyer_fixture.stranger_failures_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: stranger_failures_id_seq; Type: SEQUENCE OWNED BY; Schema: foyer_fixture; Owner: -
--

ALTER SEQUENCE foyer_fixture.stranger_failures_id_seq OWNED BY foyer_fixture.stranger_failures.id;


--
-- Name: tokens; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.tokens (
    id uuid NOT NULL,
    hash text NOT NULL,
    account_id bigint NOT NULL,
    purpose text NOT NULL,
    protocol text NOT NULL,
    client_id text,
    ip_address text,
    user_agent text,
    issued_at bigint NOT NULL,
    expires_at bigint,
    ended_at bigint,
    app_state text,
    device_name text,
    family_id uuid,
    family_ends_at bigint,
    rotated_at bigint,
    session_id uuid,
    methods text
);


--
-- Name: totp_secrets; Type: TABLE; Schema: foyer_fixture; Owner: -
--

CREATE TABLE foyer_fixture.totp_secrets (
    account_id bigint NOT NULL,
    sealed_secret text,
    last_step bigint,
    sealed_tentative text,
    tentative_expires_at bigint,
    sealed_backup_codes text,
    backup_codes_made_at bigint
);


--
-- Name: accounts id; Type: DEFAULT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.accounts ALTER COLUMN id SET DEFAULT nextval('foyer_fixture.accounts_id_seq'::regclass);


--
-- Name: audit_events id; Type: DEFAULT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.audit_events ALTER COLUMN id SET DEFAULT nextval('foyer_fixture.audit_events_id_seq'::regclass);


--
-- Name: email_changes id; Type: DEFAULT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.email_changes ALTER COLUMN id SET DEFAULT nextval('foyer_fixture.email_changes_id_seq'::regclass);


--
-- Name: foyer_migrations id; Type: DEFAULT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.foyer_migrations ALTER COLUMN id SET DEFAULT nextval('foyer_fixture.foyer_migrations_id_seq'::regclass);


--
-- Name: foyer_migrations_lock index; Type: DEFAULT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.foyer_migrations_lock ALTER COLUMN index SET DEFAULT nextval('foyer_fixture.foyer_migrations_lock_index_seq'::regclass);


--
-- Name: local_mailbox id; Type: DEFAULT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.local_mailbox ALTER COLUMN id SET DEFAULT nextval('foyer_fixture.local_mailbox_id_seq'::regclass);


--
-- Name: stranger_failures id; Type: DEFAULT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.stranger_failures ALTER COLUMN id SET DEFAULT nextval('foyer_fixture.stranger_failures_id_seq'::regclass);


--
-- Data for Name: account_counts; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.account_counts VALUES
	(1, 1),
	(2, 1),
	(3, 1),
	(4, 1),
	(5, 1),
	(6, 1),
	(7, 1),
	(8, 0),
	(9, 1),
	(10, 1),
	(0, 1),
	(12, 1),
	(13, 1),
	(14, 1),
	(15, 1),
	(16, 1),
	(17, 1),
	(18, 1),
	(19, 1),
	(20, 1),
	(21, 1),
	(22, 1),
	(23, 1),
	(24, 1),
	(25, 1),
	(26, 1),
	(27, 1),
	(28, 1),
	(29, 1),
	(30, 1),
	(31, 1);


--
-- Data for Name: account_groups; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.account_groups VALUES
	('e8d4cfe5-a5f3-468c-8996-5a8289b27398', 'Staff', 'staff', 1798127830011),
	('fa8a9b4b-d23e-4092-97c3-34a783fdbb30', 'Nobody yet', 'nobody yet', 1798127830052);


--
-- Data for Name: accounts; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.accounts VALUES
	(1, 'f1b92451-ca66-44c9-aeb2-2ca35e9e215b', 'inactive', 'trial@example.com', 'trial@example.com', NULL, NULL, NULL, '$argon2id$v=19$m=19456,t=2,p=1$sS4E1zdvdyxsqR9w1XB9wQ$kD/C41SsPmqkxe9r98SB05GIp9SrXgCJdnKuM5uDBBg', NULL, 'en', '[]', 1797681601795, NULL, NULL, NULL, NULL, NULL, NULL, 0, 1, 1797681601969, NULL, NULL),
	(13, '8c7995d1-6d0c-447a-8c7e-1d8d5e49f362', 'active', 'besieged@example.com', 'besieged@example.com', 1798127830934, 'besieged', 'besieged', '$argon2id$v=19$m=19456,t=2,p=1$8CkhdY8sRIybAoP8JrqhXw$p1/lmbER+BzojFTBHpE459mvMId3zLxRRAj6aAbYdqs', NULL, 'en', '[]', 1798127830794, 1798127830934, NULL, NULL, NULL, NULL, NULL, 0, 101, 1798127836417, NULL, NULL),
	(3, 'a6c93fe9-53b6-4d96-8e13-b24e44bf7511', 'active', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'en', '[]', 1798127824297, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL),
	(4, '92fde734-2cbf-4d71-b9be-3d21106dada9', 'inactive', 'inactive@example.com', 'inactive@example.com', NULL, NULL, NULL, '$argon2id$v=19$m=19456,t=2,p=1$8WsXzmA/p+Wvz3MGZQB5qw$rVGEzUuI/4IuOGfItZGpDcJmaBQqQut9fLoQBVowuCQ', NULL, 'en', '[]', 1798127826427, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL),
	(5, '46446a1e-ddc1-4536-a919-c052f8b3e5bb', 'active', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'en', '[]', 1798127826467, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL),
	(7, 'b2be145c-4e43-40f6-bf44-d7f30828b40f', 'blocked', 'blocked@example.com', 'blocked@example.com', 1798127827159, 'blocked', 'blocked', '$argon2id$v=19$m=19456,t=2,p=1$4OELY7jbDvBlBtU30hVgNA$u4X/sjPaJOMyrN/WA+3ttygGBVDj9HxU19x8w2wym44', NULL, 'en', '[]', 1798127826991, 1798127827159, NULL, NULL, NULL, NULL, NULL, 0, 2, NULL, NULL, NULL),
	(17, 'b138559f-2009-4954-b8e2-05efc8955aaf', 'active', 'refresher@example.com', 'refresher@example.com', 1798127839347, 'refresher', 'refresher', '$argon2id$v=19$m=19456,t=2,p=1$KjdX83EUMPTW1fbezOHEpQ$k3PqguedqsiuSWcPOJ0tI6Ka31rP9+Ft3tvwNxDUpns', NULL, 'en', '[]', 1798127839180, 1798127839347, NULL, NULL, 1798127839431, NULL, NULL, 0, 5, NULL, NULL, NULL),
	(8, 'c63c96cd-03a5-49b6-80de-d879f804f40b', 'deleted', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'en', '[]', 1798127827261, NULL, NULL, NULL, NULL, NULL, NULL, 0, 2, NULL, NULL, NULL),
	(12, '93151c70-6b28-4a7c-b83a-a56c1f74dec0', 'active', 'guessed@example.com', 'guessed@example.com', 1798127830483, 'guessed', 'guessed', '$argon2id$v=19$m=19456,t=2,p=1$H9Ebo+E3xwMv4z7fK4NRuQ$n/37NTsGhQXMbjz5FBBFps4bVK2x8udE+xorRlcKQYk', NULL, 'en', '[]', 1798127830264, 1798127830483, NULL, NULL, NULL, NULL, NULL, 0, 4, 1798127830718, NULL, NULL),
	(9, '349d30e6-1df7-4647-9005-2d66aca826a1', 'inactive', 'former-guest@example.com', 'former-guest@example.com', NULL, NULL, NULL, '$argon2id$v=19$m=19456,t=2,p=1$UgqoMXdDo/JmJxp6yMYjUA$gcKEE+WNbQgB/1S0qqTpqaF1LtiFbrDCu0W4AKW+VA8', NULL, 'en', '[]', 1798127827497, NULL, 1798127827553, 1798127827547, NULL, NULL, NULL, 0, 1, NULL, NULL, NULL),
	(10, 'd3e07036-154a-4b0f-870d-76c3f506a1a9', 'active', NULL, NULL, NULL, 'sailor', 'sailor', '$argon2id$v=19$m=19456,t=2,p=1$hDvWsuaJMjUHu+zLkQqkMA$8Osh7mO8TJbwnxhjarrY92ZI0xgRJkoPjCJo50aEMDg', NULL, 'en', '[]', 1798127828473, NULL, NULL, NULL, NULL, 'ZW-NjNk0Gj07RPMOgm7463rTFt5SxpE9w8zoxh3fxAg', 1798127828476, 0, 0, NULL, NULL, NULL),
	(11, 'e43c1e0b-7508-48d3-b45e-2c9b26b4ea3b', 'active', 'imported@example.com', 'imported@example.com', NULL, NULL, NULL, 'foreign:$2b$10$nFguVi9LsCAcvTZFKQlRKeLVydo8ETv483lkNsSFI/Wl1Rz1Ypo1K', NULL, 'en', '[]', 1798127829243, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, 'legacy-7', 'csv'),
	(2, 'caf71578-33c1-46f4-bdad-6d7ec61306bc', 'active', 'root@example.com', 'root@example.com', 1798127822653, NULL, NULL, '$argon2id$v=19$m=19456,t=2,p=1$YejREeeLtN4XmheNQewUyg$wdJ5ssa7yDN7b1eKaoFbHNFV9h1+f2f7RwwNs5gH+zo', NULL, 'en', '["*"]', 1798127822653, 1798127822653, NULL, NULL, NULL, NULL, NULL, 0, 2, NULL, NULL, NULL),
	(14, '61694128-de8a-49eb-9959-a3d931188b58', 'active', 'unrecoverable@example.com', 'unrecoverable@example.com', 1798127836654, 'unrecoverable', 'unrecoverable', '$argon2id$v=19$m=19456,t=2,p=1$zYeLwEkS/M24OPItos8IKQ$TdsQ5IQViTCTI0bzC19zGPYmpne1HApqRPmde7lY4yk', NULL, 'en', '[]', 1798127836495, 1798127836654, NULL, NULL, NULL, NULL, NULL, 5, 6, 1798127837167, NULL, NULL),
	(19, 'cd2044ae-0bfa-4ace-bd51-3c2ae990840f', 'active', 'enrolling@example.com', 'enrolling@example.com', 1798127840670, 'enrolling', 'enrolling', '$argon2id$v=19$m=19456,t=2,p=1$+U4vWLPGCZ1wNpx9eNC9AQ$530VyTR69ZUpghEkIwswC8UXF83SnzC/n7Um1jYKswU', NULL, 'en', '[]', 1798127840511, 1798127840670, NULL, NULL, NULL, NULL, NULL, 0, 2, NULL, NULL, NULL),
	(16, '69d9cfa6-e742-40e7-a036-14b2bd553869', 'active', 'holder@example.com', 'holder@example.com', 1798127838524, 'holder', 'holder', '$argon2id$v=19$m=19456,t=2,p=1$bd0BceVBh9i1Ett8o+McbA$wqZRRUpd274zlUn6YaKB83PbfDokwF9+wMzivkJGtL8', NULL, 'en', '[]', 1798127838386, 1798127838524, NULL, NULL, NULL, NULL, NULL, 0, 6, NULL, NULL, NULL),
	(20, 'd23bf3ec-10da-4066-958c-8837611eda18', 'active', 'passkey@example.com', 'passkey@example.com', 1798127841019, 'passkey', 'passkey', '$argon2id$v=19$m=19456,t=2,p=1$d32ltR1+k6uCeswT6Gt7/A$30EF2jtk49eqvkZVKepcho6eyFBAz+ZpPP74xvINKhk', NULL, 'en', '[]', 1798127840845, 1798127841019, NULL, NULL, NULL, NULL, NULL, 0, 6, NULL, NULL, NULL),
	(15, '64ce4c3e-b1ed-4364-bd39-1eb936b3f082', 'active', 'flooded@example.com', 'flooded@example.com', 1798127837378, 'flooded', 'flooded', '$argon2id$v=19$m=19456,t=2,p=1$bPw2Bq+EBRlT7t6JD5sllw$72R9TN6HQhvVaq1CoFWbQFGdA9Ui0bokT6fAWGZWa9Y', NULL, 'en', '[]', 1798127837213, 1798127837378, NULL, NULL, NULL, NULL, NULL, 0, 6, NULL, NULL, NULL),
	(21, '13a4df88-6f04-4e1a-a17f-a4c0d9b715b8', 'inactive', 'unverified@example.com', 'unverified@example.com', NULL, NULL, NULL, '$argon2id$v=19$m=19456,t=2,p=1$l712QWWZK2UVFgRKACsj9A$nUIZiawtUNTnzj/KBf9xGJCwKwxAx2RREomzlhhQ/0M', NULL, 'en', '[]', 1798127842157, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL),
	(18, '6c09f2d8-3917-46dc-9920-edaca9889636', 'active', 'totp@example.com', 'totp@example.com', 1798127839867, 'totp', 'totp', '$argon2id$v=19$m=19456,t=2,p=1$lqIiNRhVzazQqxXA17yStw$RcHSb9IaDdzh9vMHqGpQJk+rop8PehuARVegI/JRPpY', NULL, 'en', '[]', 1798127839710, 1798127839867, NULL, NULL, 1798127840265, NULL, NULL, 0, 5, NULL, NULL, NULL),
	(23, '6ca455bc-e41d-404e-8dc4-b86c9611aac8', 'active', 'helped@example.com', 'helped@example.com', 1798127843005, 'helped', 'helped', '$argon2id$v=19$m=19456,t=2,p=1$4QRj/BMz90PmfaZOhq03cg$Rvwk3zmGEkOHlMRbz8qoGFeA3B5cv9hDfaYArpuPC0M', NULL, 'en', '[]', 1798127842833, 1798127843005, NULL, NULL, NULL, NULL, NULL, 0, 2, NULL, NULL, NULL),
	(22, '32cb0421-e7d9-4413-acbf-fa40a2995a2e', 'active', 'forgetful@example.com', 'forgetful@example.com', 1798127842624, 'forgetful', 'forgetful', '$argon2id$v=19$m=19456,t=2,p=1$EnBp+HAuM5jgmTtY4Dok8w$FKp4m7SSXO4En7gywklKMGE750b79jV2pu56LyEA4f4', NULL, 'en', '[]', 1798127842474, 1798127842624, NULL, NULL, NULL, NULL, NULL, 0, 2, NULL, NULL, NULL),
	(25, '5de0abcd-d3ab-42db-85a4-7a0fc3af4a0b', 'active', 'changing@example.com', 'changing@example.com', 1798127843911, 'changing', 'changing', '$argon2id$v=19$m=19456,t=2,p=1$XH+k0tGRFV6foGd9D+oY5g$L6NwedJLVdAZJ+Y+yTewiIEEbMOh+mRrgd7WF5mHEzo', NULL, 'en', '[]', 1798127843751, 1798127843911, NULL, NULL, NULL, NULL, NULL, 0, 2, NULL, NULL, NULL),
	(24, '49dc17af-1145-42a8-8a41-4be629fe6549', 'active', 'changed@new.example', 'changed@new.example', 1798127843677, 'changed', 'changed', '$argon2id$v=19$m=19456,t=2,p=1$Gu06/JyHthxLuFH7Sve57A$u8DB88pXlIivoODsszm44W4xhPPqebx2MXVdP5cXivY', NULL, 'en', '[]', 1798127843125, 1798127843677, NULL, NULL, NULL, NULL, NULL, 0, 3, NULL, NULL, NULL),
	(27, '8256d89a-6ebd-4953-ad60-daa1c8c28989', 'inactive', 'facebook@example.com', 'facebook@example.com', NULL, NULL, NULL, NULL, 'Fay', 'en', '[]', 1798127844364, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL),
	(26, '9d03bfcc-42c6-4095-a2a7-9d93649a7992', 'active', 'g@gmail.com', 'g@gmail.com', 1798127844242, NULL, NULL, NULL, 'Gil', 'en', '[]', 1798127844242, 1798127844242, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL),
	(29, 'cca1c46f-1729-4ace-be20-9607a1092d34', 'active', 'continuing@example.com', 'continuing@example.com', 1798127845073, 'continuing', 'continuing', '$argon2id$v=19$m=19456,t=2,p=1$21wmTmITKnpvijsX5vlKiQ$GkQJvEVZ58Aq2H/rg2/p3dgxHw/grtHkSE1sMh2mZag', NULL, 'en', '[]', 1798127844910, 1798127845073, NULL, NULL, 1798127845362, NULL, NULL, 0, 5, NULL, NULL, NULL),
	(28, 'b8d32c00-744b-4afe-aa56-34e00a4a2849', 'active', 'typing@example.com', 'typing@example.com', 1798127844756, 'typing', 'typing', '$argon2id$v=19$m=19456,t=2,p=1$wgxaRzUDYHMyfy0mOLY0Gw$AKCtW9t6XSMcbfXEnrx9qnmgCUKaCKBCsSwaPVqn+GE', NULL, 'en', '[]', 1798127844610, 1798127844756, NULL, NULL, 1798127845237, NULL, NULL, 0, 4, NULL, NULL, NULL),
	(30, '0d5bf2ae-b51f-4f48-8062-c42dffb489aa', 'inactive', 'deferred@example.com', 'deferred@example.com', NULL, NULL, NULL, '$argon2id$v=19$m=19456,t=2,p=1$pA14kiRe+uNT+mwdVsE9/g$H2UJaCMU7yc+yLu5NrLPC2s0+7Nem4rRAKbX/AaSMfw', NULL, 'en', '[]', 1798127847365, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL),
	(31, 'aced247d-d91f-4a1d-bae4-a7f61ae3f21d', 'inactive', 'refused@example.com', 'refused@example.com', NULL, NULL, NULL, '$argon2id$v=19$m=19456,t=2,p=1$ypMjssVLB1CnUJda39og8Q$0qxtdbJb8RsI9VXRYpOSFe+dgUxRg8oEyo/pjZWvQYk', NULL, 'en', '[]', 1798127847586, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL),
	(6, '92571784-fdc9-4b3c-b83b-2d4b212a4e14', 'active', 'active@example.com', 'active@example.com', 1798127826868, 'active', 'active', '$argon2id$v=19$m=19456,t=2,p=1$XKXC256FmB3Uuaqw8yrlKQ$LE03ipP9x+TgPUXhlVwN9iSP0bGBKAhCQbWxOtRRoOs', 'Zoë O''Lovelace 李', 'de', '["orders:write"]', 1798127826648, 1798127826868, NULL, NULL, NULL, NULL, NULL, 0, 8, NULL, NULL, NULL);


--
-- Data for Name: audit_events; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.audit_events VALUES
	(4, 1798127822675, 'account_created', 2, NULL, NULL, NULL, '*'),
	(5, 1798127823025, 'signed_in', 2, NULL, 'rest', '127.0.0.1', 'password'),
	(6, 1798127823214, 'signed_in', 2, NULL, NULL, '127.0.0.1', 'password'),
	(7, 1798127824254, 'key_rotated', NULL, NULL, NULL, NULL, '8ST72oauxCc4dKrMNW1OgIEdeZLFa-pqdjwAWXIBFz0'),
	(8, 1798127824310, 'account_created', 3, NULL, 'shop', '127.0.0.1', NULL),
	(9, 1798127824311, 'signed_in', 3, NULL, 'shop', '127.0.0.1', 'password'),
	(10, 1798127825480, 'key_rotated', NULL, NULL, NULL, NULL, 'wBDSBA9__DwnSPfnscAUn1Sq0feHi9jiVX_L27oaZFA'),
	(11, 1798127826295, 'key_retired', NULL, NULL, NULL, NULL, '3pYtO33JaaAnIfanUtsmqZ-yqOqKh6-H0xgRtM8Wgng'),
	(12, 1798127826434, 'account_created', 4, NULL, 'rest', '127.0.0.1', NULL),
	(13, 1798127826439, 'signed_in', 4, NULL, 'rest', '127.0.0.1', 'password'),
	(14, 1798127826505, 'account_created', 5, NULL, 'shop', '127.0.0.1', NULL),
	(15, 1798127826512, 'signed_in', 5, NULL, 'shop', '127.0.0.1', 'password'),
	(16, 1798127826649, 'account_created', 6, NULL, NULL, '127.0.0.1', NULL),
	(17, 1798127826873, 'email_verified', 6, NULL, NULL, '127.0.0.1', NULL),
	(18, 1798127826904, 'signed_in', 6, NULL, 'shop', '127.0.0.1', 'password'),
	(19, 1798127826940, 'profile_changed', 6, 2, 'rest', '127.0.0.1', NULL),
	(20, 1798127826945, 'permissions_changed', 6, 2, 'rest', '127.0.0.1', 'orders:write'),
	(21, 1798127826997, 'account_created', 7, NULL, NULL, '127.0.0.1', NULL),
	(22, 1798127827165, 'email_verified', 7, NULL, NULL, '127.0.0.1', NULL),
	(23, 1798127827200, 'signed_in', 7, NULL, 'shop', '127.0.0.1', 'password'),
	(24, 1798127827222, 'account_blocked', 7, 2, 'rest', '127.0.0.1', NULL),
	(28, 1798127827482, 'account_deleted', 8, 2, 'rest', '127.0.0.1', NULL),
	(25, 1798127827262, 'account_created', 8, NULL, NULL, '', NULL),
	(26, 1798127827407, 'email_verified', 8, NULL, NULL, '', NULL),
	(27, 1798127827450, 'signed_in', 8, NULL, 'shop', '', NULL),
	(29, 1798127827498, 'account_created', 9, NULL, NULL, '127.0.0.1', NULL),
	(30, 1798127827499, 'signed_in', 9, NULL, NULL, '127.0.0.1', 'password'),
	(31, 1798127827549, 'password_changed', 9, NULL, 'rest', '127.0.0.1', NULL),
	(32, 1798127827555, 'email_added', 9, NULL, 'rest', '127.0.0.1', NULL),
	(33, 1798127827557, 'signed_in', 9, NULL, 'rest', '127.0.0.1', 'password'),
	(34, 1798127828395, 'invites_created', NULL, NULL, NULL, NULL, 'count 1'),
	(35, 1798127828475, 'account_created', 10, NULL, NULL, '127.0.0.1', NULL),
	(36, 1798127829267, 'accounts_imported', NULL, NULL, NULL, NULL, 'count 1'),
	(37, 1798127830000, 'signed_in', 2, NULL, NULL, '127.0.0.1', 'password'),
	(38, 1798127830011, 'group_created', NULL, 2, NULL, '127.0.0.1', 'Staff'),
	(39, 1798127830040, 'group_joined', 6, 2, NULL, '127.0.0.1', 'Staff'),
	(40, 1798127830053, 'group_created', NULL, 2, NULL, '127.0.0.1', 'Nobody yet'),
	(41, 1798127830065, 'invites_created', NULL, 2, 'rest', '127.0.0.1', 'count 1, with orders:read'),
	(42, 1798127830198, 'client_created', NULL, 2, 'wiki', '127.0.0.1', NULL),
	(43, 1798127830266, 'account_created', 12, NULL, NULL, '127.0.0.1', NULL),
	(44, 1798127830486, 'email_verified', 12, NULL, NULL, '127.0.0.1', NULL),
	(45, 1798127830546, 'signed_in', 12, NULL, 'shop', '127.0.0.1', 'password'),
	(46, 1798127830593, 'sign_in_failed', 12, NULL, 'rest', '192.0.2.1', 'password'),
	(47, 1798127830650, 'sign_in_failed', 12, NULL, 'rest', '192.0.2.1', 'password'),
	(48, 1798127830718, 'sign_in_failed', 12, NULL, 'rest', '192.0.2.1', 'password'),
	(49, 1798127830795, 'account_created', 13, NULL, NULL, '127.0.0.1', NULL),
	(50, 1798127830936, 'email_verified', 13, NULL, NULL, '127.0.0.1', NULL),
	(51, 1798127830982, 'signed_in', 13, NULL, 'shop', '127.0.0.1', 'password'),
	(52, 1798127831033, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.0', 'password'),
	(53, 1798127831132, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.0', 'password'),
	(54, 1798127831186, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.0', 'password'),
	(55, 1798127831234, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.1', 'password'),
	(56, 1798127831272, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.1', 'password'),
	(57, 1798127831321, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.1', 'password'),
	(58, 1798127831375, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.2', 'password'),
	(59, 1798127831422, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.2', 'password'),
	(60, 1798127831465, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.2', 'password'),
	(61, 1798127831506, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.3', 'password'),
	(62, 1798127831549, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.3', 'password'),
	(63, 1798127831591, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.3', 'password'),
	(64, 1798127831738, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.4', 'password'),
	(65, 1798127831785, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.4', 'password'),
	(66, 1798127831832, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.4', 'password'),
	(67, 1798127831883, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.5', 'password'),
	(68, 1798127831946, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.5', 'password'),
	(69, 1798127831985, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.5', 'password'),
	(70, 1798127832030, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.6', 'password'),
	(71, 1798127832068, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.6', 'password'),
	(72, 1798127832104, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.6', 'password'),
	(73, 1798127832142, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.7', 'password'),
	(74, 1798127832186, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.7', 'password'),
	(75, 1798127832230, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.7', 'password'),
	(76, 1798127832297, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.8', 'password'),
	(77, 1798127832444, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.8', 'password'),
	(78, 1798127832501, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.8', 'password'),
	(79, 1798127832543, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.9', 'password'),
	(80, 1798127832590, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.9', 'password'),
	(81, 1798127832627, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.9', 'password'),
	(82, 1798127832670, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.10', 'password'),
	(83, 1798127832709, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.10', 'password'),
	(84, 1798127832743, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.10', 'password'),
	(85, 1798127832772, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.11', 'password'),
	(86, 1798127832804, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.11', 'password'),
	(87, 1798127832850, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.11', 'password'),
	(88, 1798127832898, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.12', 'password'),
	(89, 1798127832938, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.12', 'password'),
	(90, 1798127832974, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.12', 'password'),
	(91, 1798127833026, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.13', 'password'),
	(92, 1798127833245, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.13', 'password'),
	(93, 1798127833309, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.13', 'password'),
	(94, 1798127833381, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.14', 'password'),
	(95, 1798127833421, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.14', 'password'),
	(96, 1798127833464, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.14', 'password'),
	(97, 1798127833509, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.15', 'password'),
	(98, 1798127833539, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.15', 'password'),
	(99, 1798127833566, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.15', 'password'),
	(100, 1798127833618, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.16', 'password'),
	(101, 1798127833673, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.16', 'password'),
	(102, 1798127833713, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.16', 'password'),
	(103, 1798127833759, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.17', 'password'),
	(104, 1798127833796, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.17', 'password'),
	(105, 1798127833832, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.17', 'password'),
	(106, 1798127833883, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.18', 'password'),
	(107, 1798127833926, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.18', 'password'),
	(124, 1798127835014, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.24', 'password'),
	(125, 1798127835053, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.24', 'password'),
	(126, 1798127835097, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.24', 'password'),
	(127, 1798127835132, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.25', 'password'),
	(128, 1798127835161, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.25', 'password'),
	(129, 1798127835226, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.25', 'password'),
	(130, 1798127835252, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.26', 'password'),
	(131, 1798127835276, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.26', 'password'),
	(132, 1798127835318, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.26', 'password'),
	(133, 1798127835361, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.27', 'password'),
	(134, 1798127835405, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.27', 'password'),
	(135, 1798127835445, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.27', 'password'),
	(136, 1798127835514, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.28', 'password'),
	(137, 1798127835569, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.28', 'password'),
	(138, 1798127835625, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.28', 'password'),
	(139, 1798127835675, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.29', 'password'),
	(140, 1798127835737, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.29', 'password'),
	(141, 1798127835793, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.29', 'password'),
	(142, 1798127835849, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.30', 'password'),
	(143, 1798127835918, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.30', 'password'),
	(144, 1798127835964, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.30', 'password'),
	(145, 1798127836007, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.31', 'password'),
	(146, 1798127836083, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.31', 'password'),
	(147, 1798127836142, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.31', 'password'),
	(148, 1798127836207, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.32', 'password'),
	(149, 1798127836296, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.32', 'password'),
	(150, 1798127836353, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.32', 'password'),
	(151, 1798127836417, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.33', 'password'),
	(152, 1798127836496, 'account_created', 14, NULL, NULL, '127.0.0.1', NULL),
	(161, 1798127837379, 'email_verified', 15, NULL, NULL, '127.0.0.1', NULL),
	(162, 1798127837447, 'signed_in', 15, NULL, 'shop', '127.0.0.1', 'password'),
	(163, 1798127837487, 'password_reset_requested', 15, NULL, 'shop', '127.0.0.1', NULL),
	(165, 1798127837827, 'password_reset_requested', 15, NULL, 'shop', '127.0.0.1', NULL),
	(167, 1798127838132, 'password_reset_requested', 15, NULL, 'shop', '127.0.0.1', NULL),
	(169, 1798127838528, 'email_verified', 16, NULL, NULL, '127.0.0.1', NULL),
	(170, 1798127838590, 'signed_in', 16, NULL, 'shop', '127.0.0.1', 'password'),
	(171, 1798127838676, 'signed_in', 16, NULL, 'shop', '127.0.0.1', 'password'),
	(172, 1798127838693, 'signed_out', 16, NULL, 'shop', '127.0.0.1', NULL),
	(173, 1798127838761, 'signed_in', 16, NULL, NULL, '127.0.0.1', 'auth1, password'),
	(174, 1798127838825, 'signed_in', 16, NULL, NULL, '127.0.0.1', 'swiftarr, password'),
	(175, 1798127838878, 'signed_in', 16, NULL, NULL, '127.0.0.1', 'gorb, password'),
	(176, 1798127838954, 'signed_in', 16, NULL, NULL, '127.0.0.1', 'signal, password'),
	(177, 1798127839018, 'signed_in', 16, NULL, NULL, '127.0.0.1', 'password'),
	(178, 1798127839182, 'account_created', 17, NULL, NULL, '127.0.0.1', NULL),
	(182, 1798127839560, 'signed_in', 17, NULL, NULL, '127.0.0.1', 'gorb, password, totp'),
	(183, 1798127839713, 'account_created', 18, NULL, NULL, '127.0.0.1', NULL),
	(191, 1798127840672, 'email_verified', 19, NULL, NULL, '127.0.0.1', NULL),
	(192, 1798127840729, 'signed_in', 19, NULL, 'shop', '127.0.0.1', 'password'),
	(193, 1798127840847, 'account_created', 20, NULL, NULL, '127.0.0.1', NULL),
	(203, 1798127842476, 'account_created', 22, NULL, NULL, '127.0.0.1', NULL),
	(208, 1798127843006, 'email_verified', 23, NULL, NULL, '127.0.0.1', NULL),
	(209, 1798127843050, 'signed_in', 23, NULL, 'shop', '127.0.0.1', 'password'),
	(210, 1798127843068, 'password_reset_requested', 23, 2, 'rest', '127.0.0.1', 'auth1'),
	(211, 1798127843126, 'account_created', 24, NULL, NULL, '127.0.0.1', NULL),
	(215, 1798127843680, 'email_changed', 24, NULL, 'shop', '127.0.0.1', 'changed@new.example'),
	(216, 1798127843752, 'account_created', 25, NULL, NULL, '127.0.0.1', NULL),
	(220, 1798127844245, 'account_created', 26, NULL, 'shop', '127.0.0.1', NULL),
	(221, 1798127844246, 'signed_in', 26, NULL, 'shop', '127.0.0.1', 'google'),
	(108, 1798127834005, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.18', 'password'),
	(109, 1798127834052, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.19', 'password'),
	(110, 1798127834122, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.19', 'password'),
	(111, 1798127834305, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.19', 'password'),
	(112, 1798127834346, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.20', 'password'),
	(113, 1798127834404, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.20', 'password'),
	(114, 1798127834462, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.20', 'password'),
	(115, 1798127834541, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.21', 'password'),
	(116, 1798127834593, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.21', 'password'),
	(117, 1798127834650, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.21', 'password'),
	(118, 1798127834689, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.22', 'password'),
	(119, 1798127834729, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.22', 'password'),
	(120, 1798127834788, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.22', 'password'),
	(121, 1798127834834, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.23', 'password'),
	(122, 1798127834878, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.23', 'password'),
	(123, 1798127834934, 'sign_in_failed', 13, NULL, 'rest', '198.51.100.23', 'password'),
	(153, 1798127836655, 'email_verified', 14, NULL, NULL, '127.0.0.1', NULL),
	(154, 1798127836711, 'signed_in', 14, NULL, 'shop', '127.0.0.1', 'password'),
	(155, 1798127836811, 'sign_in_failed', 14, NULL, NULL, '203.0.113.0', 'recovery'),
	(156, 1798127836941, 'sign_in_failed', 14, NULL, NULL, '203.0.113.1', 'recovery'),
	(157, 1798127837027, 'sign_in_failed', 14, NULL, NULL, '203.0.113.2', 'recovery'),
	(158, 1798127837097, 'sign_in_failed', 14, NULL, NULL, '203.0.113.3', 'recovery'),
	(159, 1798127837167, 'sign_in_failed', 14, NULL, NULL, '203.0.113.4', 'recovery'),
	(160, 1798127837214, 'account_created', 15, NULL, NULL, '127.0.0.1', NULL),
	(164, 1798127837659, 'password_reset_requested', 15, NULL, 'shop', '127.0.0.1', NULL),
	(166, 1798127837989, 'password_reset_requested', 15, NULL, 'shop', '127.0.0.1', NULL),
	(168, 1798127838387, 'account_created', 16, NULL, NULL, '127.0.0.1', NULL),
	(179, 1798127839348, 'email_verified', 17, NULL, NULL, '127.0.0.1', NULL),
	(180, 1798127839393, 'signed_in', 17, NULL, 'shop', '127.0.0.1', 'password'),
	(181, 1798127839439, 'totp_enabled', 17, NULL, 'shop', '127.0.0.1', NULL),
	(184, 1798127839870, 'email_verified', 18, NULL, NULL, '127.0.0.1', NULL),
	(185, 1798127839936, 'signed_in', 18, NULL, 'shop', '127.0.0.1', 'password'),
	(186, 1798127840016, 'signed_in', 18, NULL, NULL, '127.0.0.1', 'password'),
	(187, 1798127840277, 'totp_enabled', 18, NULL, NULL, '127.0.0.1', NULL),
	(188, 1798127840374, 'backup_code_used', 18, NULL, 'shop', '127.0.0.1', NULL),
	(189, 1798127840375, 'signed_in', 18, NULL, 'shop', '127.0.0.1', 'password, totp'),
	(190, 1798127840513, 'account_created', 19, NULL, NULL, '127.0.0.1', NULL),
	(194, 1798127841021, 'email_verified', 20, NULL, NULL, '127.0.0.1', NULL),
	(195, 1798127841097, 'signed_in', 20, NULL, 'shop', '127.0.0.1', 'password'),
	(196, 1798127841231, 'signed_in', 20, NULL, NULL, '127.0.0.1', 'password'),
	(197, 1798127842022, 'passkey_added', 20, NULL, NULL, '127.0.0.1', 'Security key'),
	(198, 1798127842059, 'signed_in', 20, NULL, 'shop', '127.0.0.1', 'passkey, verified-user'),
	(199, 1798127842086, 'passkey_added', 20, NULL, NULL, '127.0.0.1', 'Phone'),
	(200, 1798127842110, 'signed_in', 20, NULL, 'shop', '127.0.0.1', 'passkey, verified-user'),
	(201, 1798127842161, 'account_created', 21, NULL, 'rest', '127.0.0.1', NULL),
	(202, 1798127842178, 'signed_in', 21, NULL, 'rest', '127.0.0.1', 'password'),
	(204, 1798127842625, 'email_verified', 22, NULL, NULL, '127.0.0.1', NULL),
	(205, 1798127842661, 'signed_in', 22, NULL, 'shop', '127.0.0.1', 'password'),
	(206, 1798127842673, 'password_reset_requested', 22, NULL, 'shop', '127.0.0.1', NULL),
	(207, 1798127842835, 'account_created', 23, NULL, NULL, '127.0.0.1', NULL),
	(212, 1798127843270, 'email_verified', 24, NULL, NULL, '127.0.0.1', NULL),
	(213, 1798127843329, 'signed_in', 24, NULL, 'shop', '127.0.0.1', 'password'),
	(214, 1798127843477, 'email_change_requested', 24, NULL, 'shop', '127.0.0.1', 'changed@new.example'),
	(217, 1798127843914, 'email_verified', 25, NULL, NULL, '127.0.0.1', NULL),
	(218, 1798127843975, 'signed_in', 25, NULL, 'shop', '127.0.0.1', 'password'),
	(219, 1798127844011, 'email_change_requested', 25, NULL, 'shop', '127.0.0.1', 'changing@new.example'),
	(224, 1798127844617, 'account_created', 28, NULL, NULL, '127.0.0.1', NULL),
	(225, 1798127844757, 'email_verified', 28, NULL, NULL, '127.0.0.1', NULL),
	(226, 1798127844857, 'signed_in', 28, NULL, 'shop', '127.0.0.1', 'password'),
	(227, 1798127844916, 'account_created', 29, NULL, NULL, '127.0.0.1', NULL),
	(222, 1798127844369, 'account_created', 27, NULL, 'shop', '127.0.0.1', NULL),
	(223, 1798127844373, 'signed_in', 27, NULL, 'shop', '127.0.0.1', 'facebook'),
	(228, 1798127845077, 'email_verified', 29, NULL, NULL, '127.0.0.1', NULL),
	(229, 1798127845129, 'signed_in', 29, NULL, 'shop', '127.0.0.1', 'password'),
	(230, 1798127845198, 'signed_in', 29, NULL, NULL, '127.0.0.1', 'password'),
	(231, 1798127845267, 'totp_enabled', 28, NULL, 'shop', '127.0.0.1', NULL),
	(232, 1798127845368, 'totp_enabled', 29, NULL, 'shop', '127.0.0.1', NULL),
	(233, 1798127847381, 'account_created', 30, NULL, 'rest', '127.0.0.1', NULL),
	(234, 1798127847416, 'signed_in', 30, NULL, 'rest', '127.0.0.1', 'password'),
	(235, 1798127847593, 'account_created', 31, NULL, 'rest', '127.0.0.1', NULL),
	(236, 1798127847601, 'signed_in', 31, NULL, 'rest', '127.0.0.1', 'password'),
	(237, 1798127848513, 'signed_in', 6, NULL, NULL, '127.0.0.1', 'password'),
	(238, 1798127849034, 'signed_in', 6, NULL, 'wiki', '127.0.0.1', 'openid, browser session'),
	(239, 1798127849359, 'signed_in', 6, NULL, 'wiki', '127.0.0.1', 'openid, browser session'),
	(240, 1798127849439, 'signed_in', 6, NULL, NULL, '127.0.0.1', 'password'),
	(241, 1798127849493, 'signed_in', 6, NULL, 'docs', '127.0.0.1', 'proxy, browser session');


--
-- Data for Name: clients; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.clients VALUES
	('wiki', '{"clientID":"wiki","name":"Wiki","redirectURIs":["https://wiki.example/callback"]}', 'ukfbkKDBR73WEeMn2J_iT6XqYj_7Uw_hQUwvpHon0Tw', 1798127830195);


--
-- Data for Name: daily_counts; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.daily_counts VALUES
	(1796515200000, 'signed_in', 0),
	(1796515200000, 'sign_in_failed', 0),
	(1796601600000, 'signed_in', 0),
	(1796601600000, 'sign_in_failed', 0),
	(1796688000000, 'signed_in', 0),
	(1796688000000, 'sign_in_failed', 0),
	(1796774400000, 'signed_in', 0),
	(1796774400000, 'sign_in_failed', 0),
	(1796860800000, 'signed_in', 0),
	(1796860800000, 'sign_in_failed', 0),
	(1796947200000, 'signed_in', 0),
	(1796947200000, 'sign_in_failed', 0),
	(1797033600000, 'signed_in', 0),
	(1797033600000, 'sign_in_failed', 0),
	(1797120000000, 'signed_in', 0),
	(1797120000000, 'sign_in_failed', 0),
	(1797206400000, 'signed_in', 0),
	(1797206400000, 'sign_in_failed', 0),
	(1797292800000, 'signed_in', 0),
	(1797292800000, 'sign_in_failed', 0),
	(1797379200000, 'signed_in', 0),
	(1797379200000, 'sign_in_failed', 0),
	(1797465600000, 'signed_in', 0),
	(1797465600000, 'sign_in_failed', 0),
	(1797552000000, 'signed_in', 0),
	(1797552000000, 'sign_in_failed', 0),
	(1797638400000, 'signed_in', 1),
	(1797638400000, 'sign_in_failed', 1),
	(1797724800000, 'signed_in', 0),
	(1797724800000, 'sign_in_failed', 0),
	(1797811200000, 'signed_in', 0),
	(1797811200000, 'sign_in_failed', 0),
	(1797897600000, 'signed_in', 0),
	(1797897600000, 'sign_in_failed', 0),
	(1797984000000, 'signed_in', 0),
	(1797984000000, 'sign_in_failed', 0);


--
-- Data for Name: email_changes; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.email_changes VALUES
	(1, 24, 'changed@example.com', 'changed@example.com', 'mailbox', 'active', 'changed@new.example', '5fb3d490-4f83-4042-8448-c6701d0373e4', '6fcc26f9-8148-468f-89ac-cf41060546ff', 1798127843358, 1798127843677),
	(2, 25, 'changing@example.com', 'changing@example.com', 'mailbox', 'active', 'changing@new.example', 'f79620eb-9242-40fb-89bb-41e8dea94fc8', '5ba83896-e442-4038-a9d9-7538b7b97251', 1798127844007, NULL);


--
-- Data for Name: foyer_migrations; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.foyer_migrations VALUES
	(1, '001-accounts', 1, '2026-12-19 12:00:00.877+00'),
	(2, '002-mail-and-social', 1, '2026-12-19 12:00:00.965+00'),
	(3, '003-second-factor-and-recovery', 1, '2026-12-19 12:00:01.012+00'),
	(4, '004-operation', 1, '2026-12-19 12:00:01.024+00'),
	(5, '005-account-page-and-console', 1, '2026-12-19 12:00:01.153+00'),
	(6, '006-openid-and-webhooks', 1, '2026-12-19 12:00:01.173+00'),
	(7, '007-imported-ids', 1, '2026-12-19 12:00:01.178+00');


--
-- Data for Name: foyer_migrations_lock; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.foyer_migrations_lock VALUES
	(1, 0);


--
-- Data for Name: group_members; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.group_members VALUES
	('e8d4cfe5-a5f3-468c-8996-5a8289b27398', 6);


--
-- Data for Name: identities; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.identities VALUES
	('google', '1001', 26, 'g@gmail.com', 'Gil', 1798127844245),
	('facebook', '2002', 27, 'facebook@example.com', 'Fay', 1798127844372);


--
-- Data for Name: invites; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.invites VALUES
	('lyTwPfwl11-BczVtK7THi-oy9zV__TrxWgOe4EMc76Y', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..Hx-5I_TGJ9Sid3dx.cbonCGu_PWD5Fw.Ior4QRquBpoVdg26YKTenA', NULL, '[]', 1798127828383, NULL, 1798127828473, 10, 1798127828476),
	('dRWrzfaSsqadxXH9pp98of3DMr2baXv4XaxqBoRhyC8', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..WF6S5O-xya1kS967.LDdeik70EU_oVkv7NfVhQYAOeB5Ify6PKVFYblAUUo6sZyLm.kRvH_QewEivaNi8n83D2Jg', 'invited@example.com', '["orders:read"]', 1798127830063, 1798214230058, NULL, NULL, NULL);


--
-- Data for Name: local_mailbox; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.local_mailbox VALUES
	(1, 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..DfH5BPOcVbFY5pBu.kDwhi1UI7Lfr__4spPRGs8siGea_isrDwbCSF-bvGv5tES4ItBK5ug3Mnm9VivvVGYVax01trAueWHFpAUXG5m1QfV3Xx4CxyV0Po0bwUJbMXBCefy3iiJLtAHcYzks23rwr5vRL86NzaK8DZZupVe8JIbNGuLv_lJAZZ12IarP7MBf5y3ZkMsCCDEI3In8eMosgz4Y6N0gZ.XOra3T6kPzdiSl-zGnDALQ', 1797681601881);


--
-- Data for Name: mail_quotas; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.mail_quotas VALUES
	('iTab7U29smGUJ3zH0qQUlERdU4sRBxEQzUGdUo2TDLc', 5, 1798128737472),
	('4Ufu1jtwnpUvb4sul0hO49FoLz_9jer3iHPrqLySWBo', 1, 1798128742668),
	('YbIZVnsnzc3iUdMEL0MfMKixHXdUJ6y8JrHq10V-PkA', 1, 1798128743342),
	('KfAfe9wCAeAeNBe792IJaYUqz7BqQa5xQ1oYnq7veTQ', 1, 1798128743345),
	('iHjYfRSiri-qWCq3O9QeD3C5KKNrMgkljhk8HcID0kU', 1, 1798128743990),
	('hemTz9nsxYFnPiFnR7wIMpH_63VWxvlweKxFWt8Mfdw', 1, 1798128743999);


--
-- Data for Name: openid_records; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.openid_records VALUES
	('3KnFI587QIIFZ9-tkJIgl_eVwXeG5iG85v42PctRoxo', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..oXs0ikO_zEkwtMa1.dTL2hEAKM0eYqZnRIQvD-W0zWNWMUl9BXG6hetvTdJjLs8KqgvUFFAyRJDP4ms2CSzW1puYXWotQoeyFi1rQPaxe7-vFHNpDnFNdPf8KyAVHBahc47MNfP88kHSLSZvLD9gSVYsZQHkmk2pS0E10FwN9o8BdeRJuoFTtAMCsF8DdfkjUoRQ2PUOUlGDpFgkeKhDAEe-aPcIl34vWZ1jtexIE7xOJIxXhvvq-9Zfjqwn50M4_h6yhAnExNyJt2oTgSy77Mp3fSnDKVzwRYw7C-6rxmWrJkv4PYjJIUZZI64KOXuSPABwWFJ4PxsUFY1nvGVHvaj_SWJYb6-5SQ3SJmemRrX8cew9FBGqgYZkmAQg2MG4UtNRxzYgJALuslCMQLPlcXmS1ZY85JGDU3_5_z2W1S5G66B9QVOQ.InSBxKuMSLUDHK8ugD3Lpg', 1798127849130, 1798127909061, NULL),
	('UV8Bktp3zdauzigZ56Cfgcp2JKoI6PNwtEerc6QwNpw', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..g9Zz3-Ys1fAFm6LC.1qVwmexrkKyap_BYVKLufaO5Gj3uvcgiYJFmRSs7DCL6u1Dn5xPkkTlWT6ltoGluCa5VkEJjN3SsKnqe--y75Y0v0KvI37gOXq57OhjRF23SPTBLvabfK5PivuqHBPM06r08C9jKZfa1FG4i1nNqcRrCOBxmL6794jEodlTUz4rUXhzadxzi_fb7drGdaG6WSxsVkVwiM85mae93h1b7pS3GMV-BoUfjo-eyY9Ma-k43bunNVIPMfKIdMAoixupE5caRglvYyGNWN5yISuIqgGp0rMDnouLz59rFfj130nqC3pdYEGjeDYCu_zyhdYGc96O6Hf4P4IZIWhZEFQ.JQijZSGHWxGQaRaRZ4PdZw', NULL, 1798131449141, NULL),
	('UbpfNAGLyldwpenjVuPMZIcfZmMNrC-rKD7-Fi1Whqc', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..Tl4A0GBZv8SaDWHq.3W7WA8JtpEpbuPltaTJitummgyxaxD_yChbsXN0IlVhbBgrd9sGXX4bOfoyIiieCZqXlR8J0Rp795FSR4P9Td_Q3RpOBcq1Hi3ntSYECatvochQR0yPqDU9zvLcjsBkDUs0ZPjBiFhPPLy7kHBJcnLBGQZt6_gUxEnAFAex168i_maEu8XG69uUwzm2GRcFOmq6a5aZ9jOXw8ojDaKRzCZp4iYSEItjRR2ydxwF4rCwe1QzUgTz1BJLY1plvMbaFY9Bhcd_tBOKBQvWo1Z9ViLKe-htxhs89R1295w-J9FOYWllSrJiPHdhn20Wr2bUQEo39L2IX2DgvAN5Pqkmy2IiFgHDHZWJA4RAcXpV40vKYvYyxiA6XzejJuVwWNKF8DuN99-7KPdjeig191XcecTpI9wO3eYx8OoU8bcI9uac0zQ.cnl6aSpng2qwrINHNj6Xsg', NULL, 1800719849151, NULL),
	('N9qXna9dkta8NxjBCzpcPhzT76xxqI7pbob2d_UyMCk', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..qpoGkQyj4jLMcBTg.M7B_HVWd1SR6Bgv0fxA936g10FJDuA6SdmvEqC6p7hPFmU4b3k1of1Eq1G5oiSP4FrVHvz-iHfYLnitQPKnYYzSbBS_64UZyrayxPQ4Lddftk31w5Uje5zvKxVN4zV8kc4RN-7nhN8B4LAskaJLnl4wQ60EWPiP46MQQkzXDS7fNLoG4fBj3QKundI96pJY9IvUXkqfMTS7p5ihIeaoVjoUMhEsgrmhK3iW5oIy84HNImPgzxQKNQ3zp6qQ4rQrjCZqwbrVBX8uGRzKBRjAgxwA8ke7KpV3E48Lg8VGKv5_YFvLNaDwGSf4Zxx_FyPalY2xqVRu8iJc.U71lRJsWyWfVutEeS5IBUA', NULL, 1798128449306, '3l3sBlZHBXOVaz15aBPCg1ipJVroacJQPwdo6nvDaS0'),
	('z2kqsjcDTInuAfaW109hs3RxHKwKV8njOvOsAwHD9cM', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..08TGfWJN981BmbAJ.pub7mgZIe0EBigtdfbEg4Mnm7bbzX6v4whuMpkd4jv_z3kiIv9VpJneGXm-Gj3t-Jlh9T6b2rYBopSYM-vQl0y03CYb3D-2FNDmu-Uy9HmWTd6RUwvVi_dtVcmlxRrBef5qmm5GT4j3x_yOUuQ5E9hY9m7uOhZQ5nCdEACYfpr1uZAOcWzT83NEp1bubx07bsBiSTYX8GKg7o1_Bv6ZF3AWTyhfHuTbcD5QPCUQQf4aVTk9fTxx6wuWsMCIqrFMKB9KSqSelKLoQDIaWo-HvDbJjuXoGUzt7_FxGQIB_YUo7b9fswpfptWPHgblFhZqZ3SNqqYV-LIFFy4zzdopO7V9HNHgLWK2Nvyalx5RSFH95-kp9PhzlS6JnTN-XImwYTTbwZb1QKauImQSmi4QciVs85JMq3mBMot0.Kuh482d31K0581MwtuGQsw', NULL, 1798127909370, NULL),
	('_SK3GbFLA0Ds3AnXI0_MriyrBCn2UMTq8UvhksSkCPM', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..VR5HH4zVum0m2I4h.ivA4Se4v0WZcmT7o2D3l_Db0y7wnxrMGK5Ux4ty-MAZQtPOrG1SsMi5y-KOX58XXS270cae5RYdF-V4PcfwMYXpRPXSVaIIKumGMDSTTCXVDzGWPwUgMbFnWn9vusCVaaK-jcsBiXwJCo3nNh5JEFAY25zgAoIfms0kVreeIAbLXS5Xbucjckwa5XHYJGpljwgV7jCcHpFvBYNIoASJtxHAk8jvPnJ0IxsGSiqlMOQqavvl_1TL8weRzaYy3059X6tItooRmwppgDzxN9fwZJaak83t4QhYsnTU9yporHkF0YJA00DaHnSs0cmE0ZuCoUbkWBsbo_lQp-uqV7TPUhusS0e5dbqbhd74AIODtwCZT0ui0PPOHsQNBXqtKVe1DHgfIgvrEFm_5QOBFJJPe.sg5Qnb1BMyAEsidXRVbIjg', NULL, 1798131449376, NULL);


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.outbox VALUES
	('e3f34de4-cb5a-44a7-aa27-320144708421', 'mail', NULL, 1, 'Can''t send mail - all recipients were rejected: 550 Not for this mailbox', 1798127847598, NULL),
	('43d3a272-c603-4bb7-9011-c964488f3ce6', 'mail', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..ertErrcarhXqt-EL.d5_DM2LkKRZxF5qAskOW2-HpesxMRW4L0Z05Yiy8LyEYW7ncvtly4RtfMkqMcqmMsX7x0chJRi2oo4Eq5rmmEPKzQ4PvBQamMof5b1L2uCkGJsXutH6tCcLb9VGgyQEz8S-5ZNIAfKMT4o_5SxeqDkCkZSnQeRvFohQ-AUzccxh5L3TzvwtHyXMJcP0s6Uv5FPF30PhXfWlYMUQh.Cdn_omz5dAcDiMxLgvpuxg', 2, 'Can''t send mail - all recipients were rejected: 451 Not for this mailbox', 1798127847409, 1798127851025),
	('12daaec0-68f6-47ec-9ce0-41867d51c1f4', 'webhook ZdmJqdELGgnuym-7b3E0d7t1jRRPIeiSwnPjZe_3BNY', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..J-PGJ9JcEYUaPQji.fGBZcai_RBxKS58Omj0Mertu7PFOPqfwq0AfokwQYAmGiUOmqoAejZs8ypb2-4BthWWo4WNWoTsePP2pRs4SpTax6BbrhUzkHvYMOWSOBIqCIb7T50FKT3JzyXqhopSJROOmgveWHimbCbfXeta5xFZ9VxXAGJVt5M_clEtQXeuhEKEXGN3Vl5oPfnWDvXXTDFeXhF1BPpwypLyVutsWaJ1Py8jcB4_tfJCOq6REIxQw88ui-cQancji7Fm1V8hbR3A6LmQ0bspQdnpn61G70R6Zlj7FqQVfIJPaefWOuBtt2vDEFjF9Y9SxCMRqTfFHeVVwVgBN6wE_ljA1ox71VUl2wq8TlJfRKX3nStUEt6AcaI_Glx6zXRRc_pnst0EYhPpRyqu7lj6oWyU0e5y67_jPojtioaNYlwxH9li2ZIilvmKA.LvnzkV2-oji23xGCXOnqpQ', 2, 'the webhook at 127.0.0.1:10003 answered 503', 1798127847596, 1798127851283),
	('b80e2fe8-ee75-4e0d-b2f9-3d60d93d3889', 'webhook ZdmJqdELGgnuym-7b3E0d7t1jRRPIeiSwnPjZe_3BNY', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..p9IqF3O9SROiT35-.OaBA3Krzz7YroYGJyTecVi5v5QbcgRydMzgnUN4BioGyx_e_wzW9YrUR6T4IHPjhohfxyGNRUa0V_Honsr472KomG1rKcpEbO6s3_0wxRfcJqVdbqu7Ffnls7LAQXFLx49qDn3BSB-ei4tBO4rBERAMgc13M5jqk3vBK9i4T-YmIu2anxD5zomMbpR2CE66KpY5KCkPcXS4Ngvy2SfWGu9SH36L_ACZEv4zNh3Wpi4V4aT5He1wnxh-9DryUc7VAUUY9rWDaRzxsX4RAumt9WWdGor5BRMQnRU6ProsW7I1yy9sWuGm9UaPAVqCif91Tl25V8uCiqR2r3_-JDVSRX19R1AlIPl0lmO3SLU7RDtTBkf7gZOcnN5XdiUyPvOzP1Qmwsz62Scv1vSCMIvN9F8IQsNWkrjbhC0xjwDZBlRDcStVoMg.QxS0HQxoKeHWt5U4e3lGaA', 2, 'the webhook at 127.0.0.1:10003 answered 503', 1798127847387, 1798127851284);


--
-- Data for Name: passkeys; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.passkeys VALUES
	('ad0c49f1-6647-4c8c-b479-3fe755546476', 20, 'Jye0ljiFybiL43DU7g6PfQ', 'pQECAyYgASFYIHBXJMEH9QQkg2aUr6usejySD8qXq3G_1GhhDUYIKdK_Ilgg55Vs7zu_ohLsOyCncBh5jYQWDWAspz1Bo03NX8UtwiM', 2, 'Security key', 1798127842021, 1798127842058),
	('9d4de310-b396-42d2-be83-91f3922ada49', 20, '8QdGnbK-bwyPwH3tM4KbTA', 'pQECAyYgASFYIIRvxX-qrn8l-fGE0VI2a8RbkHEPq07yU0AkZsyNvPwDIlggSpQ-YRg5Q5oANWlouvz-w07kRvZWUYTFakI7_h_ga_g', 0, 'Phone', 1798127842086, 1798127842110);


--
-- Data for Name: search_terms; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.search_terms VALUES
	('trial', 1),
	('example', 1),
	('com', 1),
	('root', 2),
	('example', 2),
	('com', 2),
	('inactive', 4),
	('example', 4),
	('com', 4),
	('active', 6),
	('example', 6),
	('com', 6),
	('zoe', 6),
	('o', 6),
	('lovelace', 6),
	('李', 6),
	('blocked', 7),
	('example', 7),
	('com', 7),
	('former', 9),
	('guest', 9),
	('example', 9),
	('com', 9),
	('sailor', 10),
	('imported', 11),
	('example', 11),
	('com', 11),
	('guessed', 12),
	('example', 12),
	('com', 12),
	('besieged', 13),
	('example', 13),
	('com', 13),
	('unrecoverable', 14),
	('example', 14),
	('com', 14),
	('flooded', 15),
	('example', 15),
	('com', 15),
	('holder', 16),
	('example', 16),
	('com', 16),
	('refresher', 17),
	('example', 17),
	('com', 17),
	('totp', 18),
	('example', 18),
	('com', 18),
	('enrolling', 19),
	('example', 19),
	('com', 19),
	('passkey', 20),
	('example', 20),
	('com', 20),
	('unverified', 21),
	('example', 21),
	('com', 21),
	('forgetful', 22),
	('example', 22),
	('com', 22),
	('helped', 23),
	('example', 23),
	('com', 23),
	('changed', 24),
	('new', 24),
	('example', 24),
	('changing', 25),
	('example', 25),
	('com', 25),
	('gmail', 26),
	('com', 26),
	('gil', 26),
	('facebook', 27),
	('example', 27),
	('com', 27),
	('fay', 27),
	('typing', 28),
	('example', 28),
	('com', 28),
	('continuing', 29),
	('example', 29),
	('com', 29),
	('deferred', 30),
	('example', 30),
	('com', 30),
	('refused', 31),
	('example', 31),
	('com', 31);


--
-- Data for Name: setup_keys; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.setup_keys VALUES
	('sE9gno3esS7KexakjrGYdyuRYYDf_-uVcn3lYRjGMlg', 1798214221593);


--
-- Data for Name: sign_in_sources; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.sign_in_sources VALUES
	(1, '127.0.0.1', 1, 1797681601969, 1797681601815),
	(3, '127.0.0.1', 0, NULL, 1798127824310),
	(4, '127.0.0.1', 0, NULL, 1798127826439),
	(5, '127.0.0.1', 0, NULL, 1798127826506),
	(7, '127.0.0.1', 0, NULL, 1798127827200),
	(9, '127.0.0.1', 0, NULL, 1798127827556),
	(2, '127.0.0.1', 0, NULL, 1798127829999),
	(12, '127.0.0.1', 0, NULL, 1798127830546),
	(12, '192.0.2.1', 3, 1798127830718, NULL),
	(13, '127.0.0.1', 0, NULL, 1798127830982),
	(13, '198.51.100.0', 3, 1798127831186, NULL),
	(13, '198.51.100.31', 3, 1798127836142, NULL),
	(13, '198.51.100.1', 3, 1798127831321, NULL),
	(13, '198.51.100.2', 3, 1798127831465, NULL),
	(13, '198.51.100.3', 3, 1798127831591, NULL),
	(13, '198.51.100.32', 3, 1798127836353, NULL),
	(13, '198.51.100.4', 3, 1798127831832, NULL),
	(13, '198.51.100.33', 1, 1798127836417, NULL),
	(13, '198.51.100.5', 3, 1798127831985, NULL),
	(14, '127.0.0.1', 0, NULL, 1798127836711),
	(13, '198.51.100.6', 3, 1798127832104, NULL),
	(14, '203.0.113.0', 1, 1798127836811, NULL),
	(13, '198.51.100.7', 3, 1798127832230, NULL),
	(14, '203.0.113.1', 1, 1798127836941, NULL),
	(13, '198.51.100.8', 3, 1798127832501, NULL),
	(14, '203.0.113.2', 1, 1798127837027, NULL),
	(13, '198.51.100.9', 3, 1798127832627, NULL),
	(14, '203.0.113.3', 1, 1798127837097, NULL),
	(13, '198.51.100.10', 3, 1798127832743, NULL),
	(14, '203.0.113.4', 1, 1798127837167, NULL),
	(13, '198.51.100.11', 3, 1798127832850, NULL),
	(15, '127.0.0.1', 0, NULL, 1798127837447),
	(13, '198.51.100.12', 3, 1798127832974, NULL),
	(13, '198.51.100.13', 3, 1798127833309, NULL),
	(13, '198.51.100.14', 3, 1798127833464, NULL),
	(13, '198.51.100.15', 3, 1798127833566, NULL),
	(13, '198.51.100.16', 3, 1798127833713, NULL),
	(13, '198.51.100.17', 3, 1798127833832, NULL),
	(13, '198.51.100.18', 3, 1798127834005, NULL),
	(16, '127.0.0.1', 0, NULL, 1798127839018),
	(13, '198.51.100.19', 3, 1798127834305, NULL),
	(13, '198.51.100.20', 3, 1798127834462, NULL),
	(17, '127.0.0.1', 0, NULL, 1798127839560),
	(13, '198.51.100.21', 3, 1798127834650, NULL),
	(13, '198.51.100.22', 3, 1798127834788, NULL),
	(13, '198.51.100.23', 3, 1798127834934, NULL),
	(18, '127.0.0.1', 0, NULL, 1798127840374),
	(13, '198.51.100.24', 3, 1798127835097, NULL),
	(19, '127.0.0.1', 0, NULL, 1798127840729),
	(13, '198.51.100.25', 3, 1798127835226, NULL),
	(13, '198.51.100.26', 3, 1798127835318, NULL),
	(13, '198.51.100.27', 3, 1798127835445, NULL),
	(13, '198.51.100.28', 3, 1798127835625, NULL),
	(20, '127.0.0.1', 0, NULL, 1798127842110),
	(13, '198.51.100.29', 3, 1798127835793, NULL),
	(13, '198.51.100.30', 3, 1798127835964, NULL),
	(21, '127.0.0.1', 0, NULL, 1798127842178),
	(22, '127.0.0.1', 0, NULL, 1798127842661),
	(23, '127.0.0.1', 0, NULL, 1798127843050),
	(24, '127.0.0.1', 0, NULL, 1798127843329),
	(25, '127.0.0.1', 0, NULL, 1798127843975),
	(26, '127.0.0.1', 0, NULL, 1798127844246),
	(27, '127.0.0.1', 0, NULL, 1798127844372),
	(28, '127.0.0.1', 0, NULL, 1798127844857),
	(29, '127.0.0.1', 0, NULL, 1798127845198),
	(30, '127.0.0.1', 0, NULL, 1798127847412),
	(31, '127.0.0.1', 0, NULL, 1798127847601),
	(6, '127.0.0.1', 0, NULL, 1798127849438);


--
-- Data for Name: signing_keys; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.signing_keys VALUES
	('8ST72oauxCc4dKrMNW1OgIEdeZLFa-pqdjwAWXIBFz0', '-----BEGIN PUBLIC KEY-----
MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEA1QbAUE8cXmw5Kax91UEH
GhQ/lpR3sllbpC+/LfmnsLzu2OBJWZsyt2bVs0l4UJRH2XhyGYibx36BWdYxkCuD
zzkthFW6LqZPrLJYg8q8svCXVpRdkVt8X6TBNsUspgO7gCWf7Ct2kOqB0rPtYtaE
aKMJENiHaoUz1czBSOna9MCUzd174uGBFotRRI7rsNiMT4KUznYQVBv06L05paE5
pjeIGXGtM6k9kxQE/Tits57a6ZEE36KdSGbYhWM53TidaSju72mLgvnA6z9SuR28
PIjgtjfPkU6vOFA46Mnhn+oUcDmb3f4iYpFQJC4eJxi8t2twBlCQGqMjTTtqk+dc
jwIDAQAB
-----END PUBLIC KEY-----
', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..q3fzD9XcDjT4BMo6.ay3YHHbQ94RjlttSn09f4hrpcUcfBShMa_JfvjKxfxz51CauO6D0Dumn3n4frB2vEtMFahtwH5EdhMm1wyznw8cJJqKWAUgdW61njAmf4CVS8By-GxH4RRsGrq2Cr0z3pXBPaSmW4iVVN245GXICYn6wuTyzC8mlp8CiSnQXqeoqjCL4yHqkbMOTHAnvZns8tLR8H_DpNxTnB1GaoqYDvbRNtYI0il2iXiZh6ieXwhNCeOCsz8dAkqzwoH19hWsxK7wv70Sdy4OZljjFoDBidIWaG6h4IPB3d_3XhtB1zTQ3-N4LL4IIs4WIpRRJpoHj4TPxSC3KonJvMoQ-kSwHpQrt7FRImUyHaQcwFF8Dhv_f4B2w1PV0e09DEO_R2jM-xkfQ9pNJ-Fw1OHWSODOw28LngZ74hWj6sYwzSzzoISxEzlLPDA4uA_NVEM7OeMZeF7lCP8s9iBc4-4b3Sum4Bl2fC-gjSdNT_FtDhL9HESJOVS1HdVFk764IpKYwgKnZmjYzFAWW6mu_NXfgNrzbX9pFPGCj3vD5_yThDz7PrTT4_VZCOHbcJrCTEEC6WCcQJKghFjgbfSs_uBfolBFZ9_lC9cLfbVf9fYWy5eMuvNgpVt98SOrd7jc7Lar02Y_bGLpO1bXIPHBKbUe2cUJsiEGaDwxK7qX3ccATK8GQr-L1GADbHmiV-Xa_55ILXLiiDJXuo99-ibNQ2Azrq7OIFWjUWfB9D43mQc3mod8ZftN5OwKTaAV9ZNL4In6CYSSO0g-kCHonxjO-L1nxHA2BVBjKkH3gtmQkzW-_weW00UMRce2nXHfUSY-TkA75vklQr_Xluz7vkivFNZ8Iwo8VEEcKzd-4dIRKYle5QZ0YWycitIpB8z-ulu1NPt7w2cCziUVBKy8gOSSdsZsLfLdrZDFU5drSJux26TAQUGNBn7_N8BamBkH0LbaEF6uyPhnVOVSE_1tf9LJ-CDRfbpH3Q6iFrFqxX0YHJJLtFjY1d94ZAZ5Y-ARMcwA_zKZXJ-JRdEsXjTmopGgUZj8vysa9A9tB8Ozo9e1Q1H6udf5Ied2ZUGPS1d98ZMGaT798jBIIT0fnjyLts9K2fTte5BnYSPRJRugGGsDxFCRq79udg0WaZdf-drDrpr939RosLfxKmYyrJLRt03uYW60T1WQ5ofeBt3ZRshsqOqHl-mVU3IQmxcyRBCL9TLcMW9fJoKCG6eBcwklqPROB6eCBjcO_MUhNgfh3BMqe4TvdURbqmpbWd8GFzWYXhnq22SfgqXEx5kT4U2cfmuo1OMZ165YjCz1ci-UUnMhwlKRylqG4MEDrCKu01MEvE6JlHQAhxhuq4cdCXOHDzjEmBw4TOgru5AEbXkL3_doy1ikLe2pdJzn3BWibvGTK2FO55tmXqG_HrTU8B08rTVp6it-nplYoSPZKfBksGmYuhPXdeDxen-YDSreLcLxxjAum-IPr2rHirRRifpXmCbXHDH0rtY1L7mSQK91ccI_biLgos7CHF-iY9fO4FouiY882LPwdLdwFeT0ZeRP2mQp2FLNIm6EY5zWxa0-JDYvN75vMfyYuhEG_hzXSxyV6LBKf2qTqYIdu4DqpRYlAaesiUR8Ow6FfmBSWDIl49NEENYac_ZHcsoW-J6lniuVyzvZuU-P3Axxf2tNbZ2KC0RBehIBO9WUjuhhi_4nnKjca7g7AFHQxOj3CXVsbDQL2NYh3_24QsIiFWtLK6eTcm9VlGALXHR9ddV4j0MMEYQ8SriWmgRJUi8ALufJSbt8Vm7V0EHVx2BnRcRyTexmBPxwpQu92HclZu4J1J3Ji3-VRFDddLrV9WH1jW-YgML4_erWOhhsEVNmsf25TRSMuZKQz1GgdoUdxMoeTkZMniXaquRvvtCngGP2DcUMjEKBxYHUfM593bV9tk9-I-XD-pj4baew_enpL9OSAMo9lZ6J8hm5hLJ9j12UgqpSw8DnVUqwxDvQbHVyxbLSRTExIU_S3c8rN2A47l6YeMCdNVi9AUT3qRzOzRnTsGMSsBFsyNaDxJph3PkyJ5EU_9d1N26QKi42nOdXT-sUC7yWK5dxLzsJunp-dWGU-V0259YxO85OkE26YCLtKGDsvb7GZZVm4F2yWLgasG1WCyu8qXzgls7nuaYvBRVUctTHk-4y7myry7nmZ3MNNpndSlIRgZSv9YDzgPii2vUk-DVmVeBvZ7rq6JxJGMIpPhr8eYhWvIuHv1lDtgy4ENJqThJ1IAPjo1XgLY5qkZGW9aFvXjHo.6yg-FyVyhOWfyoo7FXSKLQ', 1798127824253, NULL),
	('wBDSBA9__DwnSPfnscAUn1Sq0feHi9jiVX_L27oaZFA', '-----BEGIN PUBLIC KEY-----
MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAvFEf0WqfbS3E2JY/r2P/
Vm6EUSOjtmy69uSctHMloO0Wqkke9TfzQMBIc32utf/4TREka/fX3pq8TaA3riBZ
t5yVFfPQDS2Y/JN8MMbU1K9R8BcNzGjZy4b5P/DSDpdjbI1f08YJdkOQj9/uH4Ua
FvF6GYn4nq3YVPaVrsh3UZvTR0z84925hynSZEI04nO909iB2PbERi1+zeUB16vq
uIQ3OvdyaDhHVm5c3ekPJDamktZhhL7ZC4f3EgbeFLGKV7x8u7gooJhZw+OMtVpx
9DVFOxWESfHX2OZp+52ZtPahINmuxy1JjMa8yBn8W3UrLTjFKtdV2G6Fy1bjTgpl
QQIDAQAB
-----END PUBLIC KEY-----
', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..bZ6zsMAxs7ff24js.UEL7J15IX6LQP84WDa1Ra14q_36e01E61RFCavNMVt8RPwZKtj-PBEWpaYdb_iI6gPW5cU_qCMbYpLK8rYoX7k12TSPYXy2tZm7kK1gWHlmQRmYknW1tmfiYd1IBXC7qwENivN8js-4fUdWdWZZ7tqm-IDntitu2NkUT8FrbcD8B0wByZX8eLVr25wbqcggfQfdEZ0eRP2gc-SaDBqyJWO8FD7CnUqnsK_w9gPQ8aoSRxFqhwocz7E8WV_b9CVOoyEzGPBrDDfEKPeHbEIln4_rJWH7VmKJh_50aLHGKvf_JmDQJAdzIiREVo_IREqcfSzWwi7N_7HNwXbVEhlxOO4QlwVPbBBAjjW27Twytb-qXkoieSN9S02IWofh6V44YCQbeKlIRJVUHAni6rZW_B402Mm_MIe9r-nL9gsGSs1DjEMQ780e4jQ77S_iPL_cuxzIFeOljWIDqxuz80fzZBbHV0S_o3d2X0VJSZHUR4aByJ2ZI2Ac2hfvy1ZD73E_2dWS-BELbBlyJRqMsTVYIril6XRyn-yIZiNjns6DvA_5dL6yvSxtQk6BcSYU3GV8nxYnxZBfggl3PLE-bWdwslSihIAoDW8Moa9hgWtgVQ8V9OIJGy-uPWqFM5BfruJ-uSlH5ldbtl2fgIHJZtd0R0fhtNmKyQdA-Ued3iImMHkmlUIt_ehiUIXRe9P7r0-tPCRzQ96guidT2BC-Ne87dxBeDYiN88knt3qDu9NrQBpCMC251DwnuEIybsUiDqyhYmIcjS0YsiG8b_kmRWoDLarKB3VfRRTUSu3z3qjgeVCI59GM17O3MyLQKMK76w1JA08tKSJCFDGVB2X4frRnL3iC1WCLYaYii5vMVYsB0wuIcLcPvLrJ8bqL5XFdnfUS8ABAlQg6fQEAOrCMFjRXYIjaFBAvvrKV2g0C5Pnl_gYo-WjNzaF6WKuWnQIefnEAYjQca-XXHG5fz29l4dpmRCVmZ1jZCWw3g0VaigCsc9YzyNKpFBqo2xxFZs-ypsHndBwptC-Iu4FkYBe5sczhCQI_kx2hP52Oh0ci2Cd2Vmpe9Q737Oni-Apj11Dr3fRRwa7_pgtlggzb434IO-92r4roGJ61DdI3dRfrm6btjhXVDrTEr8qB9lUf5v-O5xua-w3BfPbJIjwaPM3vMcITNxbcUq8UJTNOxrantM9hKmpGGfM_vN2SuKh0wI8ngMG1t_hbJAcdT7HCJpcsophIDvAu-HUMyfSMhoKQJKhJ96twwXhB0SgEgUEqjOkQsm3LaNooGkqADhLd_GYbYcUSThgiosWzVvv6hVrgUv_67SmjP5aCki5j_-hJYnxXrO2jdE5_pGNH8Z_3V6FLUNryyJmiqOZ5w9n2XlPPHum2WZLCjGwmwODVeVQoFYJ8RsRd7wCLf-EAgwU2b9HoQdgaVRkryvqhx_ac7cd0_XpSSNiMSRizZUo8q9llMoZeh6I0n1cJKSIOuGwpG-xjeBF-pQrqUab1t_DjUk4Zk_gx_UKxSU3zkHCl7CM3yrOn4_WQEdPOQGwlYx_QA-mjXpXtNKHUq1lnVReKeEY4PYiG32I-hqInTZ28GoRm-jJnU7h9qcz5qhrMkHCL3rXLOrx-qHikmgrQAoBXDWtCYc0YEjr5kI1onHul3YFIw41tdhCEk2QMn9Gd2r7XdkTKDuXDiANSZB39s4PAgB9LFqMmBq49o3d0z_uqlO9NvCIkV-gc8VxIe66C6N4sypdfckoM-dVL8mcrTFahCSTpUxp3a4KygmG6nzrq5PXUdqQ-hajZpfFbECoflLMh0901YA0cH9Kdw4jYsJPJEOYmPFkATPNciPph-n8HWeA93n7QS6e6iXbE4VZYxVg3gi9FwUnlPf3QZGXOCy41y5xGCOLtqdudaZ8FxL5w_ACXoorNNfWCTvn7cmfwsmRlYhAx8LaxWGEdOI2LWFj3q77n19xPY2rJ1dkf0jxhG9XFSqoT1LOAH30L9NkkRQ3rgeL7k83xjciTvJC6OdWc7Q3D3UAVWThBcGjyp7p1lQcMsEYFIuCo-Z2xTiXacKN8xbRMEQNsPfbGR68igOx_lc6n5zESeN90H4yQQ8UEOSiB_Gc0EY0aJD-j-kTjicfzIQY0rgDDv-_RUmd9j2d3-ztvqmhq6OlMo9M89tNYHP9lOR5VmjmmbVHpF92rmfq6zr-290UmNr95CpnklBbMrQ10SDA-lUBT2UDbEDnFfvktgH1YlV9HPJ1pBbTeXk9p3HYpCFOEmEn6KEJgVTRs.t6sbDvzoxpOQdN-V1eDXhQ', 1798127825479, NULL),
	('3pYtO33JaaAnIfanUtsmqZ-yqOqKh6-H0xgRtM8Wgng', '-----BEGIN PUBLIC KEY-----
MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAw3fTfidIiUN+rtVuts81
brdUWT9U8ZuLWkSb2WQDA1mWvQUrHr4O3WTxet7Zsx+JEon+hc5rwf04JCJiWyTj
Gu+QrrKwLYDm6D8z0+ztMg+QoMf7LRyQ8yx6FBcWp+5o8juHiqfLby6LixRA/woB
oFWd1yGN05AZQ3Jwe4hbwU5WU9fpKmTGe1u3ZDy+hROqEDy47rm2Y1BJtF4HslWr
ClGN3KMecJhs6pqYlNipIDzoSpqAxWAD+HgHrKKmdEa7JK7DMrpJeuazZbU6cXpH
9CqmOioFfz7MUYcXBgawBSwbtwRakZHJ6Ape7I1WDrVtLPZ+IbeAqikINA9yix4g
YQIDAQAB
-----END PUBLIC KEY-----
', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..Kkg3rev5CRFbqIYK.Sovyv_PP1StgWuzBrLbNzIQ_V3qDGsE3XhQqpwlmmn6Y9NFPnvbyav3FUHhiuem_g1Nt9fowBct8plb2prl1KiN2bbvaVTxPkAv7TEYM-5WAHUFFsi4gFSuvLO-H9cr9XSsENW6na-rpXj6r9tmGaqHiVUdPxG4wBzsvD6uNsYocH_FIvLtAWTwTHdgYed9nCCAcEzmKyqpDDkXa2D8YRsw3UBmYOXhsQRw-F6Ncc48ewKZtP23wUgPtV1Bsflr_l-t_nfY16bZiJKc10Om_k5e_bDJY7Ixp1VrKD9XmF6FSX-HFF7BiBFKcFQD06kNL1kV3eyEXMdCLk6nm5E0XuvjO6LOmYhzg1KmvsDT2YLuMhOo0HphSlbG2O5at_AA2z7cDo4q2WbkedSIKXmq-v0ddLRkyVer8sXbkm6VG4WCDvDgdLwR7a8xC_UDqbFehy9I10Ab8w4RynazBYFGWHUsk8Fm7Yrl70R0os4bx0kz6HLe9z8t9xTzdP1-tUbU3dKalLy_c4RqrzG9eqJLKQTBKVJx-afAQNH68edvJaLBHiwV4svU09PXkpzEgyxEORuwwahmi5Jh0J8sIB5cN4IA_ZTkIF-2q6bKB4jXL2CqtCG7XsJJfefQL_Ux3V_wImW9NbAK0ZUuc4gWvKUkbg3BunWbBuZiXS16QAAGdDO-q2Cg6B-NE2v9ZIBR8gqzZ_4VOrN7Sp7-Oita__0rtWUbxHq4E3i5gnIIlywERohxzhbSiiBn5MyqMUXKWcWQg3817zkjNsfrtSFuiqt2JFrt8Q6wl53XswTTY-02-IRv7hpmOG6bqIUwnOCzE5VDsopN13rwHGBP3RysCS2A4qG2v7N9A2JrqMQRVcGEPoR_oEP1OcoqlXc0dYpm0_wBKepiXlsXFMgvNatYdYaTKR5X7a59dJViTWIRWA7x09OUIlylxRYco5VqLBz7x-tgJ-4YTIj5SQwK2TBXTYQwvFPNkrGQq4uBJy8cuUEkd8OElbS_iSDbw-Q3FZ3DcOErvTJzy00gL064C-NCjnYNor7a9RgYfkpSa-PxaQ001p78y0PThEZklFZjAd5IDLU_8jr1Bqcemg-Jtf-MqJQ4p_jKOF_mR-9VYxpkEnGq1rHjr43YJFKNoVTmmiN8bbH4swkRf3mb4SrfkCIrz3UU7sOyqCwQvuM8mClaLTlkh_i2944ID-edh7Yhu2Dn2IIA6hW3HwWoVoHf-LbrNcHtiBDeu5Z9ucS4_71MXEMknSzfgDqqhystctXRTcgDk5eqVdkYPeXuLhcB2Y0vyFEFuEW9DhC_dYxzyRErfD8LCbjtlbMPhglhEeVBKpnfdLhfb_HTgfhjABL1WoLIqVm8NoROxG008LIW3bQxfLIriHFJVldkNE6mPLFrnQaeC2L2hXoDmcS3dN91qpqMCw45Qrsy9HAxtoHQ_8gQSeysOqvTXNLoS5IkFbWQX8--5Y2j9vE8LYNQe8EiMdjCmwssFJ_5PhC2sUprx7qpULS-hP7Qw9cxz6iuJq1Xq5m98_HlkB4N0WUkWlJmd19U-fjjcibouCO1W3Zu8bLDJV8utNI_0kCrG7shPNuEUlHjAllU_NHd7SDgTrSNaE6jztS4rHRNCaHJJQ5NsMfMA5BULMRbUws8rIXr0kY2oeN0PeBgiQYrgz0oyeBuumdUYEwOTCybvuOubdDVsBoSkQ-fFjZqqJB80e_eijkaO6iO1W49Cj1_qH0t9bZ5nKN_l_pfVQQestNn-AqD3kg_QyQjBL1HLxLE7_eanEQCwwY3hBApEIAYMCEwpNhVNp-GSg1B56HnTrsNSSK41z4YEouiEOuVhwpeaLRpbGZoxqOuCl9cRoZCQudlYNLe5rPAa6gSk6hrNtUgDIf-MHRhIOU6JKD4gNMU9LFsiTpxb8aJEpLrFWvkFBZKBHM65e-N8jS4P5sn7tsIapMBj0lKTBVeUpPyjdmPNTPBmAN5ofcvi7Sk2WAMj6tHZehPk2_SDsordRg7tjtGs3sjHyB5fxlIbMqgpV53h7Wt-_3EPPVSUjh0fuOqAPY2LQ0aoacMOYRP9oGGnY6qUs-zI439cHCDD5-XoUCOWw4rXInW0_vdhXk3RF5sTgusNiRCsrUPw6V1AG2jANr2Tw5uXLEQbfKZUb2mcqLu9_q-MwRB9rD_X7BRho1UGNuxkNMrV_oj_pqlynDZ8mdESwzOT2DcaoqSDHx5_M8eE-e3S9dn0vjkff125FSXyVvYTtcXXBm7AAu8-cO4MnV0wY8o.b99zB-szx4dHRIuM3L9IYQ', 1797681601417, 1798127826293);


--
-- Data for Name: social_steps; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.social_steps VALUES
	('ZiIEh6V4lUvc-9awy_kfKSkSJo3lKn-8bzI2ugeWwcM', 'jjkWg1xfwinq-BSYOpxIhTLQEORSTy1rbSUNZCYSjNg', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..Cdx-abox-X6E4OKi.DTlrVZV1sdu5qJ0hm0J222aCWm2nAi8p-VSa3F2pUPiutLDaphSvcsclXttXsev4vSlhpkSY5hnxnWPQHZhXP0v4ovfXrzTv8FEr8747PLp3H8FvcVDz8eZLmDD5vSeAOgoLucnPUIWxzVhUu-89A40.ZHB2gwIkm3jVWufXijLa_g', 1798129644174, 1798127844197),
	('L216Zslxtw6IxGdFj52Ise6HWaSYbK8WGUwaIt6rk7o', 'KXVZll68LBlgHgjY-0RsMvbTN2bB1G6794a2hCCYl5A', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..elzGEKt_vgSZbWGe.QMuUN4snN-9QpjXWp84S0FKZaV18sG4o62GFbyoeofT2xPKIW3Ug70GCF-Edq59tY4XIzB1E4HsewE_UowSUfnVRYqRrnuwEiXodqUK97Zcq0fZzIWFoUmUnrvjk2Lsxe90iD0GDRGzdq6RMrzcFetN7CQ.1Y5p-KqKVotgR6Y7bxqHCA', 1798129644261, 1798127844319),
	('Xk4WkEqherbyQjkKLF8ohLz7CXJlJuqxoUKbBM0V96g', 'y0heVQ9l3zjvlSOV_jTqx7w5Y82mGSIaEzBoiYxTbgQ', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..Z3_gFdRlieUFlG5l.qD50HIuKmPXzYowPNcq6kfzWeoENnsoqvfBGGQsfAinRILp_RBI_3LcXMOuIdX4CfVWdPvI-BGyN5kkzWKzbH-3JlHMV-sTlmZpmz1c_i-vAvZLVP1Omx66uK64Eh6k0AvNrnEFQQe5Eg8mrgC5PRQwmwNjdFOagPwiEQO50HV4.zjcWd8_FOw3Arn3QZArsKw', 1798129644396, NULL),
	('rnF-Tk6FTsuatahRJxJxgykorqHjzoHokPtYFxzG8qg', 'ZozYHFw8bAdtGi7uMsGu7XybiyZVMwCND16v0sABSTs', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..yInT2lYKXXZzEBcA.nBUDs50Ouxe7j8wCkCYujQ_AUnMtO353nHWjasuLEk1IUH7ZGqcLbVomXBaV55CqCyFAY9bisFx-yFb811K_GRlUA5X-5oAGJgWCwOIQhgmLILS8ScMqbiypTPPlxxOVxnpnZY-eFYbPtaIqkY03-Ka1pXmov28ZM5HVseRTh3pqYEqiAJrw.ZQj8JJCYh2PbxJ8-YBcypw', 1798129644410, 1798127844441),
	('yNX7t2eddFpzNz8iNkYEGzCwLJLBu7J5jpXtEpoq5sY', 'IAfGg8GLbXkqXcwp_83YH1Woa-Utosaqsi4nEA14dqY', 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..y1hqm2-e-0V0Xvxp.2_BAGYLwIUSAqfhjKgrN4jiTLbG11CjUfTXXPNZ-BYraTqr34Q4QlPgEO8sH2co2wEukcXvv-O2SA0wAiRZNfpSBMBUWMQg2ry1Fn1YixkMwH1MktuABDcKAwtMBuLvHHaTFsiwkmuDmVAVAqbzMFl4QfUAjkOP2Wr4Q2iD09WJAROGIizkVeTpsUSwNmNpf6GZhANkeG4nFKEaOj1ux8V5EPQ.Uq28JBUIGjZ0hJDRfgISvA', 1798129644455, NULL);


--
-- Data for Name: spent_challenges; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.spent_challenges VALUES
	('Lz2XWd7lnUz7QDIFww_V9wcF-7XoHY40nM0PBna_k7Y', 1798131441983),
	('T-AfkqGf2SCSA1A6urQfwN-FaqaEbpQrAQzKIXGjEYw', 1798131442032),
	('2FjCrso_TD3vXcNkGm07KX2pred2PNtc2IB63QeL-FU', 1798131442073),
	('wHiH5NxBqkStv_XDSzu5W_w1fjb7GfisG0CBVwQXWaQ', 1798131442092);


--
-- Data for Name: stranger_failures; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.stranger_failures VALUES
	(1, 12, 1798127830593),
	(2, 12, 1798127830650),
	(3, 12, 1798127830718),
	(4, 13, 1798127831033),
	(5, 13, 1798127831132),
	(6, 13, 1798127831186),
	(7, 13, 1798127831234),
	(8, 13, 1798127831272),
	(9, 13, 1798127831321),
	(10, 13, 1798127831375),
	(11, 13, 1798127831422),
	(12, 13, 1798127831465),
	(13, 13, 1798127831506),
	(14, 13, 1798127831549),
	(15, 13, 1798127831591),
	(16, 13, 1798127831738),
	(17, 13, 1798127831785),
	(18, 13, 1798127831832),
	(19, 13, 1798127831883),
	(20, 13, 1798127831946),
	(21, 13, 1798127831985),
	(22, 13, 1798127832030),
	(23, 13, 1798127832068),
	(24, 13, 1798127832104),
	(25, 13, 1798127832142),
	(26, 13, 1798127832186),
	(27, 13, 1798127832230),
	(28, 13, 1798127832297),
	(29, 13, 1798127832444),
	(30, 13, 1798127832501),
	(31, 13, 1798127832543),
	(32, 13, 1798127832590),
	(33, 13, 1798127832627),
	(34, 13, 1798127832670),
	(35, 13, 1798127832709),
	(36, 13, 1798127832743),
	(37, 13, 1798127832772),
	(38, 13, 1798127832804),
	(39, 13, 1798127832850),
	(40, 13, 1798127832898),
	(41, 13, 1798127832938),
	(42, 13, 1798127832974),
	(43, 13, 1798127833026),
	(44, 13, 1798127833245),
	(45, 13, 1798127833309),
	(46, 13, 1798127833381),
	(47, 13, 1798127833421),
	(48, 13, 1798127833464),
	(49, 13, 1798127833509),
	(50, 13, 1798127833539),
	(51, 13, 1798127833566),
	(52, 13, 1798127833618),
	(53, 13, 1798127833673),
	(54, 13, 1798127833713),
	(55, 13, 1798127833759),
	(56, 13, 1798127833796),
	(57, 13, 1798127833832),
	(58, 13, 1798127833883),
	(59, 13, 1798127833926),
	(60, 13, 1798127834005),
	(61, 13, 1798127834052),
	(62, 13, 1798127834122),
	(63, 13, 1798127834305),
	(64, 13, 1798127834346),
	(65, 13, 1798127834404),
	(66, 13, 1798127834462),
	(67, 13, 1798127834541),
	(68, 13, 1798127834593),
	(69, 13, 1798127834650),
	(70, 13, 1798127834689),
	(71, 13, 1798127834729),
	(72, 13, 1798127834788),
	(73, 13, 1798127834834),
	(74, 13, 1798127834878),
	(75, 13, 1798127834934),
	(76, 13, 1798127835014),
	(77, 13, 1798127835053),
	(78, 13, 1798127835097),
	(79, 13, 1798127835132),
	(80, 13, 1798127835161),
	(81, 13, 1798127835226),
	(82, 13, 1798127835252),
	(83, 13, 1798127835276),
	(84, 13, 1798127835318),
	(85, 13, 1798127835361),
	(86, 13, 1798127835405),
	(87, 13, 1798127835445),
	(88, 13, 1798127835514),
	(89, 13, 1798127835569),
	(90, 13, 1798127835625),
	(91, 13, 1798127835675),
	(92, 13, 1798127835737),
	(93, 13, 1798127835793),
	(94, 13, 1798127835849),
	(95, 13, 1798127835918),
	(96, 13, 1798127835964),
	(97, 13, 1798127836007),
	(98, 13, 1798127836083),
	(99, 13, 1798127836142),
	(100, 13, 1798127836206),
	(101, 13, 1798127836296),
	(102, 13, 1798127836353),
	(103, 13, 1798127836417),
	(104, 14, 1798127836811),
	(105, 14, 1798127836941),
	(106, 14, 1798127837027),
	(107, 14, 1798127837097),
	(108, 14, 1798127837167);


--
-- Data for Name: tokens; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.tokens VALUES
	('ba514fe3-e18e-4947-99dc-dd63b73f1a6c', 'RY1iqCol1IzT2181DE3hYXsjjVy1qtISN3WvMztFbBY', 1, 'verify-email', 'entrecode', 'rest', NULL, NULL, 1797681601806, 1797940801806, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('17f0bdbe-9b7a-461f-9186-ac9a94f98811', 'G1LIwH7ziUJGZgWcGJyURMAbpcEPAm8ohjYPCZ_gHC4', 1, 'access', 'entrecode', 'rest', '127.0.0.1', 'node', 1797681601816, 1800273601000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('94cf7054-16f0-4f16-a8ef-b15a0448e7a7', '4zhf_itLRetRDggkuA0DJcGh4HP5TkypFBhccoosCek', 2, 'access', 'entrecode', 'rest', '127.0.0.1', 'node', 1798127823025, 1800719823000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('8c74fde6-288a-42fc-bfac-34f91ac7d569', 'I9sBSeJBf7skNdRwYmQwTGxcoWerKw7xJ3Si68byj44', 2, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127823214, 1800719823214, NULL, NULL, NULL, NULL, NULL, NULL, '8c74fde6-288a-42fc-bfac-34f91ac7d569', '["password"]'),
	('e48943b4-acf6-433a-bef1-b8069348f360', 'AhRTJYCtlGbYYTl6q8cxMf_-tRh0Y9EaaO8x7CYaQlk', 3, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127824311, 4953887824000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('e2a85ae4-f752-4ba4-bb02-2bb05e243066', 'Q-0NFJSStNsO--L6TjIv_wgGPyRjtb0eoopWt50QopE', 4, 'verify-email', 'entrecode', 'rest', NULL, NULL, 1798127826435, 1798387026435, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('b518d5fb-3489-43e0-842d-0da589884fbb', 'Bin2Fp_sztGa73UlQR-jtPHslG8RjBkUiG-msWoYuOw', 4, 'access', 'entrecode', 'rest', '127.0.0.1', 'node', 1798127826439, 1800719826000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('864ae182-e137-4ca3-a721-5ca15380497e', 'Uti3v88q7fXKeLwsdNtYzvvplVuJdkURsIRMUDm8clY', 5, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127826524, 4953887826000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('bf2bcd1f-9be5-42ba-9c37-9765bb847e00', 'hAIdL5WgXh5aRUoL0RlBiTH2j92YddkeAFzTEuZ9YCo', 6, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127826650, 1798387026650, 1798127826867, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('5af6ad5f-d9e3-4440-a464-b5cfafeb976a', 'LWpucThVaH1k0L4F7pXkX7vT7QZpU8uaYPioPelzE3Q', 6, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127826904, 1800719826000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('a2976468-9dd0-4777-9f6c-6e4143e36e03', 'xmc5nvoO8XEjwPU_-EUep4hAObk2wnRgisx716K-tH0', 7, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127826997, 1798387026997, 1798127827158, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('173ee47f-7a15-45df-a0d6-3af3c3e2dc27', 'G39LF6rU6io4_Aq4GfPH7VZKLY-_BCilqI9ks59BW3A', 7, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127827200, 1800719827000, 1798127827220, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('0bb7b11a-5d66-459d-ab3e-b8112eae2b57', '_WEJ9oJGy960_xoqtv-QF8VHz8slQPs7yNqb0QqoaJY', 9, 'access', 'entrecode', NULL, '127.0.0.1', 'node', 1798127827499, 4953887827000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('0558d13d-b7c5-41a9-a93e-5635fea58f6a', '_HbmpY2KHkEMXuemobzV_im0W-me3R91jqFwLa1ttFE', 9, 'verify-email', 'entrecode', 'rest', NULL, NULL, 1798127827555, 1798387027555, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('af4dbc39-14dd-42e2-8c16-d24a82714c4e', 'CpluigssN3hiZNb5LP9S9X_BsnYoiKohoyW94yfG3NY', 9, 'access', 'entrecode', 'rest', '127.0.0.1', 'node', 1798127827557, 1800719827000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('00c12c22-695d-47f6-af35-ad15c6cc6504', '-nL9Qlq3QlOQ2VYZeVy2jCKiv7MlFT4axLuduX8hQq4', 2, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127830000, 1800719830000, NULL, NULL, NULL, NULL, NULL, NULL, '00c12c22-695d-47f6-af35-ad15c6cc6504', '["password"]'),
	('595eeef2-f44a-4aaa-8273-dc880f21799c', 'Uyh-dPAdFFwlahmxbDiztMphni2j0iGvXmrBiwCn4x8', 12, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127830266, 1798387030266, 1798127830482, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('58c9afdf-a2a5-4ef7-8ea1-a710d20f692f', 'ypgZ5A5pr81wYnQNEhVcl_LLflHutX8eQuipLmF6fUY', 12, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127830546, 1800719830000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('5053e39b-8843-4b74-ab4b-d96195cb4e7a', 'xjuExxrOgmZ7B1K_8apDsY9Oo2VGKiwZEmVqtWuSqUI', 13, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127830798, 1798387030798, 1798127830934, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('53e12ace-7514-452c-ba4f-5695258eca2c', 'rP_ewPxt9Smb29UQx-5gjSYrbS0wc2H95bfeb3TOOuk', 13, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127830982, 1800719830000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('dbd4e97b-3903-417c-bf5c-e6bd06d9d51e', 'pin8nU9BunJW1nCNcbAsCx2XwdDO66RRsgV5tN3dX40', 14, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127836496, 1798387036496, 1798127836654, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('fdab98ff-0d5d-4200-936b-b333b4f0f352', 'JTNxkpcgFvXEhHH4jDJz99voCsMdsJRDhkiOrrUzA7Q', 14, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127836711, 1800719836000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('21c4e3ce-c025-4fb3-8764-c72c78a4c74f', 'KQZHw8erWa7iudAgL1thmWQdx6u6Eb6mvlSPD3Xz7M0', 15, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127837214, 1798387037214, 1798127837378, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('7748cb45-d24a-4e2f-9cfa-a08bc68ebfc1', 'S_Hm4rwVRFu6GcSm9sJPb2_kdINw4S6OI5e9F5bDVl0', 15, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127837447, 1800719837000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('226f835b-165d-4449-8ba6-5e8bf276f32a', '8Vl7bf5ugQzur4bHkKLilf1B9XDtSQ2DAL2Uc8KbN2o', 15, 'reset-password', 'entrecode', 'shop', NULL, NULL, 1798127837481, 1798131437481, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2fb252de-7301-46cf-a6ba-c038491e49b5', 'XvxT69ZDMEIKeXsnfagJ6hsaJW0zuk08DmrAe922VuY', 15, 'reset-password', 'entrecode', 'shop', NULL, NULL, 1798127837653, 1798131437653, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('d02733d5-49ca-4c77-9134-98fef5a2ce5f', 'x91pYOTNFLj0BbXTvpNpeIToryVmj5NMwi4B-RLkQfU', 15, 'reset-password', 'entrecode', 'shop', NULL, NULL, 1798127837814, 1798131437814, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('a303b029-e1ed-4b39-a31a-91c0cb5b3af9', 'QSfmLFF3WPqQwoVwpK6-iZAozoBgKdl_Eb7U6iODz50', 15, 'reset-password', 'entrecode', 'shop', NULL, NULL, 1798127837979, 1798131437979, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('ace11409-a763-47a2-b5e3-46a45399ee84', '4CF8fYOVYEAyWML21vltjq68QspEQnLzJ45av5ih3GM', 15, 'reset-password', 'entrecode', 'shop', NULL, NULL, 1798127838126, 1798131438126, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('bd9b667d-14dc-4ef7-a4ee-2907928a2469', 'b_sd9PAr3YemNIC-DQN_haMQ5KutewZlVanER_WIDFw', 16, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127838387, 1798387038387, 1798127838524, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('d89d10bb-5c4c-4593-af8b-cb61355f7657', 'knBohCVdTKTnpLjQVFeMhc5rVckGzTX6q8a0u3Hn3r0', 16, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127838590, 1800719838000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('bf8e38fd-6262-4844-8ed3-fabb61623343', 'XjYbrS0bjneE6kDT7Z1rAABhmaxkW9WFG05fZSgidPs', 16, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127838676, 1800719838000, 1798127838692, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('4fa82101-ec99-4709-becc-b3b07704d520', 'aMXQaAqwGJmUxmDEyihHX69Hkl8muSArRaJMc3RQLyg', 16, 'access', 'auth1', NULL, '127.0.0.1', 'node', 1798127838761, 1798210638761, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('34fdca89-9ae9-4cc7-8d3d-45cc52fd1ed3', '9PXWxt2oAEc1fzIoCz5VdXYQMqrDZ4Gw7f7JcoJgt2Y', 16, 'access', 'swiftarr', NULL, '127.0.0.1', 'node', 1798127838828, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('16a787f3-0469-42bc-8770-b121b694c4b7', 'm6HBJHkHeTTddUNRoBc4nw4cXFquAEeQbPx11n0prgk', 16, 'refresh', 'gorb', NULL, '127.0.0.1', 'node', 1798127838878, 1800719838878, NULL, NULL, NULL, '24dfddff-dfb0-4743-ad29-328d2af8f4d4', 1800719838878, NULL, NULL, '["password"]'),
	('b425cbfe-d1e0-484b-9a13-a3b6aa3acddf', 'rWaarG6g5p_geaqsxGKiZe0RnIHegsayG-M3DBSRl0Y', 16, 'access', 'gorb', NULL, '127.0.0.1', 'node', 1798127838878, 1798214238878, NULL, NULL, NULL, '24dfddff-dfb0-4743-ad29-328d2af8f4d4', 1800719838878, NULL, NULL, '["password"]'),
	('4a5803a4-81f6-4fbe-bbb8-1f3d8e0ac186', 'Mf2TnUloQjhQtkLQYfP6EL_TNdAsLhNbLTj_IvNNzGI', 16, 'access', 'signal', NULL, '127.0.0.1', 'node', 1798127838954, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('5df76095-d11f-4e2e-9354-7902616244d6', 'nQfe5Y4o4lOHKSus93Y6JcIEcuqUSA8C0JpOWqm3rIE', 16, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127839018, 1800719839018, NULL, NULL, NULL, NULL, NULL, NULL, '5df76095-d11f-4e2e-9354-7902616244d6', '["password"]'),
	('8b942c5d-5a34-4632-b43a-55fc0b8ffa5d', 'tWXVMO8rLRM0qAqeqgQ5ah8LT7dDMbNpWXq8CLtJY4E', 17, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127839189, 1798387039189, 1798127839344, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('14c85048-9b67-4c38-932b-d51206e6a6e7', 'LwFRU0gZuKOoEqCZlvMBnNZnPT0Zwe5V0rvQtFvTnes', 17, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127839393, 1800719839000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password","totp"]'),
	('733c6652-e4b8-49cc-b337-784905884408', 'xgnxdFlw5cud9kRLt2xBkGdu9WWU0zS_90Xn4nFpY54', 17, 'refresh', 'gorb', NULL, '127.0.0.1', 'node', 1798127839560, 1800719839560, NULL, NULL, 'Laptop', '1607be47-0e8f-4f4a-b252-d264764463ba', 1800719839560, 1798127839612, NULL, '["password","totp"]'),
	('3f3ef26b-5bb7-4661-9a60-1e8fb1c190af', 'mY09YkOLx_mO15x4Yo9h14zZxaq6aAo1qqxbLRnsBnU', 17, 'access', 'gorb', NULL, '127.0.0.1', 'node', 1798127839560, 1798214239560, NULL, NULL, 'Laptop', '1607be47-0e8f-4f4a-b252-d264764463ba', 1800719839560, 1798127839612, NULL, '["password","totp"]'),
	('adb49863-a5e6-434c-9469-763fb20402d6', 'o4qHkPE4XuNN0YU7OwF-PrvIGwKRy2r1RpUVwth2Rro', 17, 'refresh', 'gorb', NULL, '127.0.0.1', 'node', 1798127839612, 1800719839560, NULL, NULL, 'Laptop', '1607be47-0e8f-4f4a-b252-d264764463ba', 1800719839560, NULL, NULL, NULL),
	('481b35e8-c01b-4229-9156-dc435cd6c609', 'aSeQxmGZL6IovSOLiLEL43nneXvJdXWLmJicBB8FNv8', 17, 'access', 'gorb', NULL, '127.0.0.1', 'node', 1798127839612, 1798214239612, NULL, NULL, 'Laptop', '1607be47-0e8f-4f4a-b252-d264764463ba', 1800719839560, NULL, NULL, NULL),
	('85d12ced-ef32-47d5-ba0d-e50bf82371db', 'owaDcc7_CjdQ_7p1EQkMy_EOxXPXh3mP5nFZwK3Cwk8', 18, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127839936, 1800719839000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('e6b689f1-a2a1-44d3-a2b8-784384a43d66', 'MSk0m16WeuTl_OzQgxwoixxvJn6jzJ1dB6b1QMWeUzU', 18, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127839716, 1798387039716, 1798127839866, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('e809dc90-4c33-4d0f-a28d-28be6ccadd45', 'T1TthnA1SmG3IVl7GqzlJXEKe90bQh2fCQXbwS_k69U', 19, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127840729, 1800719840000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('f34f2baa-a734-4945-8d22-7f66e2b948c0', 'zmN5tPvQtX9L5b0nTOST1DhjsvnUpXZYqAp1C4co0Ak', 20, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127840847, 1798387040847, 1798127841019, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('f766c9d6-7ff4-4fd7-a850-641a3725caae', 'mbsn2gwkjiruEWYSNR3nUO5hgu1Cy9aTvvc5YkTct7U', 22, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127842476, 1798387042476, 1798127842623, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('845a619b-2828-4418-a4c9-c3883c8bf318', '98mJN28GoskGO40pfcpwS15NIRx6i7h0oaV7wAfH8Rk', 23, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127843050, 1800719843000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('21898773-fbff-4882-abf2-a32f996f6270', 'WEBoUL_oy1XOMDbi-QQqG0k72CFUdtDMPPFOxPdlzd8', 23, 'reset-token', 'entrecode', NULL, NULL, NULL, 1798127843068, 1798131443068, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('60eedb4a-36f8-459f-a4fb-050baeeaf1a3', 'WnM_7PXLSzTyJRypIkfwuiPNvS5gURdme82U7nwy1O4', 24, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127843126, 1798387043126, 1798127843266, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('febcf74d-35c7-4631-a588-ff99ac7ca093', '-hlJfde9AERlOs-prQIX48dQNHiDpQUKcvZtuA6_ocM', 25, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127843752, 1798387043752, 1798127843910, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('234516b3-dfe7-4fb1-b13c-71fbc6dc200b', 'Hn9QAGczPgk0Ah4liySGtvSWTDmpaBejHbDteIrkYNw', 26, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127844247, 1800719844247, NULL, NULL, NULL, NULL, NULL, NULL, '234516b3-dfe7-4fb1-b13c-71fbc6dc200b', '["google"]'),
	('23980736-0b36-4cee-80ab-9f124e5e9bae', 'dqdqzfKW8NyecOp8RPhbQGdy_6jec7pNQU5d-g4Dk7Y', 26, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127844247, 1800719844000, NULL, NULL, NULL, NULL, NULL, NULL, '234516b3-dfe7-4fb1-b13c-71fbc6dc200b', '["google"]'),
	('f442253b-fdc9-44ab-a4e8-d9cd903ab919', 'ChNjlenZ_aRXCI-4uQ0KuFWcUBzyDULSWqMSKUNQmSE', 27, 'verify-email', 'entrecode', 'shop', NULL, NULL, 1798127844371, 1798387044371, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('b358c386-55b8-427e-8a57-84d4c67fd284', 'Ni0AhYkaMKS-cZ_eQZKsKCaVZu9kssn77dr1BDJB1vs', 27, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127844373, 1800719844373, NULL, NULL, NULL, NULL, NULL, NULL, 'b358c386-55b8-427e-8a57-84d4c67fd284', '["facebook"]'),
	('c1fe09c2-018e-4d71-b6b2-1dd2e969e2a5', '7Pz58EgAWowxSSWqdToo9O7ZyrrRAUw7AcE_I7xw3Ko', 27, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127844373, 1800719844000, NULL, NULL, NULL, NULL, NULL, NULL, 'b358c386-55b8-427e-8a57-84d4c67fd284', '["facebook"]'),
	('fd6b92b4-7047-4f27-8aca-061b2daa5143', 'bK1hd9mIC_veaM6q1OUzTdg9XyqW6Y_N8x9ToUR3n0s', 29, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127845199, 1800719845199, NULL, NULL, NULL, NULL, NULL, NULL, 'fd6b92b4-7047-4f27-8aca-061b2daa5143', '["password"]'),
	('a71fc013-2834-4d29-81e3-55332ee60cb3', 'bpu1U7apaTTCGGKkZREBW3wnx2gNOGMcckElAlbjraw', 28, 'second-step', 'entrecode', 'shop', NULL, NULL, 1798127845337, 1798128445337, NULL, 'state of typing', NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('75aedebd-03ed-42a5-9f28-edc28ee0aac4', 'nFGBIJ5x1HX6btROPj7IIXhEs9bKpNx7X9x8-4Kvozo', 29, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127845129, 1800719845000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password","totp"]'),
	('8e9f57c1-39fb-4c8d-a717-a1e0b87d4d87', 'fW15-QD2AhkuygoSQ5hIs82ZCGNaqcWOQiaoIfKPMCk', 29, 'second-step', 'entrecode', 'shop', NULL, NULL, 1798127845386, 1798128445386, NULL, 'state of continuing', NULL, NULL, NULL, NULL, 'fd6b92b4-7047-4f27-8aca-061b2daa5143', '["password"]'),
	('80b9e322-b834-4552-af51-ba45635c599b', 'KbU3wDyVAAsiQ8l3rloOabdsGk8hVIJBCTYwECsCQf8', 18, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127840016, 1800719840016, NULL, NULL, NULL, NULL, NULL, NULL, '80b9e322-b834-4552-af51-ba45635c599b', '["password","totp"]'),
	('cab2f557-09a7-4423-adc8-30e7e4c54e58', 'xCKxZb2Bx9NTwnTOKg_LEPiXU47CYj19s6JDUk-5KIA', 18, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127840377, 1800719840000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password","totp"]'),
	('5291d170-513e-438b-b9e0-ea98f9b9a7c2', 'aEHmewtRzbCeJF269ELkW3_9dLGwWZ_elqwzAhyYKko', 19, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127840513, 1798387040513, 1798127840669, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('addbbf20-a6e7-4813-bd70-db5a0319b049', 'R8c013lRxa1cbtI8mkidy4UaZVQZD1hLjjnJde2YaCE', 20, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127841097, 1800719841000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('ee6ade63-f338-46e7-b988-0c2fc3175aef', 'lJhBHpes0TF_re8I9kdLMlKC_LBDfFqVpGzXVYh91uY', 20, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127841231, 1800719841231, NULL, NULL, NULL, NULL, NULL, NULL, 'ee6ade63-f338-46e7-b988-0c2fc3175aef', '["password"]'),
	('3ec51575-e90c-49c4-97d9-71b3da1de931', 'i8rCki3J7g2PYHPfcQP0rZ755FRbK4pRk4KNJ9mjD1A', 20, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127842059, 1800719842059, NULL, NULL, NULL, NULL, NULL, NULL, '3ec51575-e90c-49c4-97d9-71b3da1de931', '["passkey","verified-user"]'),
	('e07bfc25-a6e0-4ad2-8c96-e91eb08b4ff8', 'uRad557Qn8SHgUpz0-_ba5r2sCsX4Asef5vXIBTxPUc', 20, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127842060, 1800719842000, NULL, NULL, NULL, NULL, NULL, NULL, '3ec51575-e90c-49c4-97d9-71b3da1de931', '["passkey","verified-user"]'),
	('e6c8989e-03e2-4b9e-8bf6-c4e643e15420', 'O3HtrUstOuqoQ8qO7YvJTbnou44Fb1oPG1NzByNukSI', 20, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127842110, 1800719842110, NULL, NULL, NULL, NULL, NULL, NULL, 'e6c8989e-03e2-4b9e-8bf6-c4e643e15420', '["passkey","verified-user"]'),
	('925617aa-f4fe-49b9-afda-495b6aee07a2', 'pL2DAtZUbeRfwT21B66mzqfV2p5Z-08p1OEhn1x6d-Q', 20, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127842111, 1800719842000, NULL, NULL, NULL, NULL, NULL, NULL, 'e6c8989e-03e2-4b9e-8bf6-c4e643e15420', '["passkey","verified-user"]'),
	('e6c203a5-a1e7-4c90-b543-6efed3cacb36', 'wgJOz2-FcQ_CNEENqOh0z3_KpiNK4GRjA9eTX-2__H0', 21, 'verify-email', 'entrecode', 'rest', NULL, NULL, 1798127842165, 1798387042165, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('f79c542b-dbaa-4558-86da-8fabad71ffb6', '-YaSNS9WZfNX7V3lSM_ClfGmW_xOlTRBXIQHyW52pE0', 21, 'access', 'entrecode', 'rest', '127.0.0.1', 'node', 1798127842181, 1800719842000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('3a840b83-dde1-4bd2-9633-687d35f217b3', 'sS3HGERmQc-w8Fc0qSeNtD7TXrT-5NOeDVclQbYi62I', 22, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127842661, 1800719842000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('1f7c69d5-8e42-4436-abad-05e96dc3cf6e', 'CJqvDQ7ogyXL3GXFO0fNgb5KyVuDXsoji34jYubVniU', 22, 'reset-password', 'entrecode', 'shop', NULL, NULL, 1798127842670, 1798131442670, NULL, 'cart', NULL, NULL, NULL, NULL, NULL, NULL),
	('c322ad0c-85a9-4813-8f24-6fa0fad21b8f', 'NquCu652oe2qbzoNxTmDBmWd7md3Cdx84t8cYkhdxYk', 23, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127842838, 1798387042838, 1798127843004, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('9979ae98-f16e-45e9-98d9-d1e4c213cdcd', 'I_Zp6BQZXPzOcGT66QhfHWRoz1UqR4QGeBC1UmI9ZCE', 24, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127843329, 1800719843000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('5fb3d490-4f83-4042-8448-c6701d0373e4', 'OvOXXP8Gq9tdVxQSFDLAhIgEYQx66Y_AmkhHEp4Q8mw', 24, 'confirm-email', 'entrecode', 'shop', NULL, NULL, 1798127843362, 1798214243362, 1798127843664, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('6fcc26f9-8148-468f-89ac-cf41060546ff', 'ZaEob8ZMRcdCV1Ud-ntRGgvZEyPj_TIcS8V7NOLa8ow', 24, 'undo-email', 'entrecode', 'shop', NULL, NULL, 1798127843465, 1798732643677, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('14d0d920-8bc5-4d22-8bba-0b5d6b3bd844', '_lPeSk9TGMLnk0ZpA-NtADEP3HQLD2Tuf---uldZewM', 25, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127843975, 1800719843000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('f79620eb-9242-40fb-89bb-41e8dea94fc8', 't3Y8rc7w5tc8Pk7Rr2noVWX9yLAV5ssyZ7z-QDr5D6s', 25, 'confirm-email', 'entrecode', 'shop', NULL, NULL, 1798127844007, 1798214244007, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('5ba83896-e442-4038-a9d9-7538b7b97251', 'qJTeO1Agxe4jW0yDBMxaVvSx5DoLQc5H20JSC0huA4k', 25, 'undo-email', 'entrecode', 'shop', NULL, NULL, 1798127844009, 1798732644009, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('ef1982bf-9219-44f2-a9f9-699f34094674', 'lhInkTvxcY5Lzn107hvhc0HnWvQZD01zIqk6y2hDxxE', 28, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127844617, 1798387044617, 1798127844756, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('0745ed63-8e15-44d1-9c81-e2b5cccc9e9e', 'txxsVeXD-B-RGbu_xs5WBG_N8E7xD37Yfg-JLMbHLcU', 29, 'verify-email', 'entrecode', NULL, NULL, NULL, 1798127844916, 1798387044916, 1798127845071, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('81cea4b2-40c3-4f3b-a3d7-7ed887829cea', 'iOjeNrenbnEeNkgfQBBZRDLrqQHDuWxvIKWu-1RibuE', 28, 'access', 'entrecode', 'shop', '127.0.0.1', 'node', 1798127844857, 1800719844000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password","totp"]'),
	('6b8c92fb-21e7-4f82-9de4-cca21aaa1a91', '1jhm64_VvqLURZAicCVpcJ3KyUtr5tSYyGypEUzSdhc', 30, 'verify-email', 'entrecode', 'rest', NULL, NULL, 1798127847392, 1798387047392, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('063cfdff-1b1e-4b17-bc82-6d9514d79a80', 'JLQ6Sc9fntnmQbmyS9OPZMCJOYVhfjKcfwbt-QxkETs', 30, 'access', 'entrecode', 'rest', '127.0.0.1', 'node', 1798127847422, 1800719847000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('63ed9e59-0b31-429d-822f-9f2b4a0859bc', 'r1L0jqght4KsZ69DsWJvQ5SBI3_5XF7wcRKfq4rroOM', 31, 'verify-email', 'entrecode', 'rest', NULL, NULL, 1798127847597, 1798387047597, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('89529fb5-8b6b-4e17-97ae-5559b1802ebe', 'G7NviWX4cVAl4eV2aCjiVGV7LzgmaBywhMFNwrtp_Mo', 31, 'access', 'entrecode', 'rest', '127.0.0.1', 'node', 1798127847602, 1800719847000, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '["password"]'),
	('1248e718-4b87-48a4-9fa8-35150ef918d4', 'ADO7A793WDKtLX9GuJQc0ZWoq3eHvT3z6yF0BgRO4hg', 6, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127848514, 1800719848514, NULL, NULL, NULL, NULL, NULL, NULL, '1248e718-4b87-48a4-9fa8-35150ef918d4', '["password"]'),
	('bd4074e5-6e84-42a6-8bbb-d3a19597b6ae', 'TnxlveKDJzzaGNQ9HfRl-pUA11LNvXdQblGi7cerZJU', 6, 'grant', 'openid', 'wiki', '127.0.0.1', 'node', 1798127849034, 1800719849034, NULL, NULL, NULL, NULL, NULL, NULL, '1248e718-4b87-48a4-9fa8-35150ef918d4', '["password"]'),
	('a1cf522b-4d8c-4914-b96b-892cb2587899', '2b-f5QtaEPbUnG6IIZFxxpstjxg1RFQj3OorUzhGJsQ', 6, 'grant', 'openid', 'wiki', '127.0.0.1', 'node', 1798127849355, 1800719849355, NULL, NULL, NULL, NULL, NULL, NULL, '1248e718-4b87-48a4-9fa8-35150ef918d4', '["password"]'),
	('6e2b964c-3445-445b-b768-fa9c2dad671f', 'XxMLhfW-viIMtqIUGxWZ2OnW9k_h8NpLt1BU4Vgdga4', 6, 'session', 'entrecode', 'foyer:self', '127.0.0.1', 'node', 1798127849439, 1800719849439, NULL, NULL, NULL, NULL, NULL, NULL, '6e2b964c-3445-445b-b768-fa9c2dad671f', '["password"]'),
	('bcf9a9f5-c728-4f2b-9f79-cf9f30f9ffe4', '8D3gm02zzWlJFaurrnKdcsg18WcRHrvnbnAHQSLxkqU', 6, 'proxy-code', 'proxy', 'docs', '127.0.0.1', 'node', 1798127849466, 1798127909466, 1798127849479, NULL, NULL, NULL, NULL, NULL, '6e2b964c-3445-445b-b768-fa9c2dad671f', NULL),
	('0b65e9c6-4032-4eb9-9095-308a82afa8d7', '_0MH4clwM_uIHkUR4Qfj4zq5I3lGnH-BphVmPmIR_8c', 6, 'grant', 'proxy', 'docs', '127.0.0.1', 'node', 1798127849492, 1800719849492, NULL, NULL, NULL, NULL, NULL, NULL, '6e2b964c-3445-445b-b768-fa9c2dad671f', '["password"]'),
	('68dfd773-2091-4ee2-be1c-da6ae0432d4e', 'oQ0XTWYW6BZ6pJ7wiHkSSotFrngaMOUF_r0Ly7CAQWA', 6, 'proxy-code', 'proxy', 'docs', '127.0.0.1', 'node', 1798127849523, 1798127909523, NULL, NULL, NULL, NULL, NULL, NULL, '6e2b964c-3445-445b-b768-fa9c2dad671f', NULL);


--
-- Data for Name: totp_secrets; Type: TABLE DATA; Schema: foyer_fixture; Owner: -
--

INSERT INTO foyer_fixture.totp_secrets VALUES
	(17, 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..7hytjosVJE-y9BHJ.UHAMjhfxbICaD40K4aaAUN3rn8HOIuWXxnwE3Pr0J-0.zUEqQlbH8cT6SAehdjj1hg', 59937594, NULL, NULL, NULL, NULL),
	(18, 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..O1HXn590ToJ_q6mD.EitixSly-UIj9rviR-S02P6ZszlisRK9pBs6I409CAI.BEunGeSB_IbACvbqHCXQZg', 59937594, NULL, NULL, 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..ERnkRCQL1p5lSSx7.6FC5eC-EyuYeE55RjEmCwKT1ZBYrreLM7PLH2CVC3_QjrhhvaapdmRXOVGJGQBCGyNlmxec9Axvg5W1Ip7pDzBU7CImrulHWu-5IO331kdf39aQxoTIuXQeEl5Bz4kQvXELSxYtt8zyn4Ru3WaD5HvjbDIZDrDs87aZ0WAeBF-De_vtZiurjYAAHgeUpV_mZar4MQlWia2sh9xgT0NvvDvu8UZ6wwb-t51IIDF5la7tI8Yv2biRXZ5qIxiOfZApzaySqbAWBgo2yIg8srFkDY2_WT4AFDKYPC9AqlgIXJr-s5UZOoIxoMwyx0O4551QR0xdxgoD-B4BJ-eHJy-uOBi2eMniYbE6Lju_PXzWjg0NOVLILA1idz1cqHRaUbZ-hN8uRg0Bz39KQS_frzi304njV50y9mieHvFxiB6r8trXR3rUIudLZd9CWkuhhlYAwM3VHk9xojwHmIxkpjlbgjmHil2vhwRZZh0kUIGFw2Q78XsLFeHl01xAiQu_95BovdZUE_ceXYoQibkA0EhNepH1xv-9tRh7GvdUhhnx5zA.OXITVSiV5Uo73dZwVvKpGg', 1798127840288),
	(19, NULL, NULL, 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..kbHe85W1240iXBer.QXXcl3iblAyZvLEJAUkUJVSZnwnhrbYlUzI49GJOvs8.PhJ6kiBZiTXw3z5ULX3zNg', 1798128440755, NULL, NULL),
	(28, 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..77tq30HuOG18Gh6n.X_OI2_7dt4fCiJ0QQW1Gxpn7Urf6ZEyaRUoWYP6JtoQ.eMeNxPGpTwdDx1MMVNRPMg', 59937593, NULL, NULL, NULL, NULL),
	(29, 'eyJhbGciOiJkaXIiLCJlbmMiOiJBMjU2R0NNIn0..rnNutRHo6BNvYyM7.tsyg-kGeF01jUJjSIlsn2JBhhNhF6zg-BnYOKFdh8CA.uMYVXvGSguh4NML4RC-vzw', 59937593, NULL, NULL, NULL, NULL);


--
-- Name: accounts_id_seq; Type: SEQUENCE SET; Schema: foyer_fixture; Owner: -
--

SELECT pg_catalog.setval('foyer_fixture.accounts_id_seq', 31, true);


--
-- Name: audit_events_id_seq; Type: SEQUENCE SET; Schema: foyer_fixture; Owner: -
--

SELECT pg_catalog.setval('foyer_fixture.audit_events_id_seq', 241, true);


--
-- Name: email_changes_id_seq; Type: SEQUENCE SET; Schema: foyer_fixture; Owner: -
--

SELECT pg_catalog.setval('foyer_fixture.email_changes_id_seq', 2, true);


--
-- Name: foyer_migrations_id_seq; Type: SEQUENCE SET; Schema: foyer_fixture; Owner: -
--

SELECT pg_catalog.setval('foyer_fixture.foyer_migrations_id_seq', 7, true);


--
-- Name: foyer_migrations_lock_index_seq; Type: SEQUENCE SET; Schema: foyer_fixture; Owner: -
--

SELECT pg_catalog.setval('foyer_fixture.foyer_migrations_lock_index_seq', 1, true);


--
-- Name: local_mailbox_id_seq; Type: SEQUENCE SET; Schema: foyer_fixture; Owner: -
--

SELECT pg_catalog.setval('foyer_fixture.local_mailbox_id_seq', 1, true);


--
-- Name: stranger_failures_id_seq; Type: SEQUENCE SET; Schema: foyer_fixture; Owner: -
--

SELECT pg_catalog.setval('foyer_fixture.stranger_failures_id_seq', 108, true);


--
-- Name: account_counts account_counts_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.account_counts
    ADD CONSTRAINT account_counts_pkey PRIMARY KEY (shard);


--
-- Name: account_groups account_groups_name_key_unique; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.account_groups
    ADD CONSTRAINT account_groups_name_key_unique UNIQUE (name_key);


--
-- Name: account_groups account_groups_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.account_groups
    ADD CONSTRAINT account_groups_pkey PRIMARY KEY (id);


--
-- Name: accounts accounts_email_key_unique; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.accounts
    ADD CONSTRAINT accounts_email_key_unique UNIQUE (email_key);


--
-- Name: accounts accounts_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (id);


--
-- Name: accounts accounts_username_key_unique; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.accounts
    ADD CONSTRAINT accounts_username_key_unique UNIQUE (username_key);


--
-- Name: accounts accounts_uuid_unique; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.accounts
    ADD CONSTRAINT accounts_uuid_unique UNIQUE (uuid);


--
-- Name: audit_events audit_events_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.audit_events
    ADD CONSTRAINT audit_events_pkey PRIMARY KEY (id);


--
-- Name: clients clients_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.clients
    ADD CONSTRAINT clients_pkey PRIMARY KEY (client_id);


--
-- Name: daily_counts daily_counts_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.daily_counts
    ADD CONSTRAINT daily_counts_pkey PRIMARY KEY (day, kind);


--
-- Name: email_changes email_changes_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.email_changes
    ADD CONSTRAINT email_changes_pkey PRIMARY KEY (id);


--
-- Name: foyer_migrations_lock foyer_migrations_lock_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.foyer_migrations_lock
    ADD CONSTRAINT foyer_migrations_lock_pkey PRIMARY KEY (index);


--
-- Name: foyer_migrations foyer_migrations_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.foyer_migrations
    ADD CONSTRAINT foyer_migrations_pkey PRIMARY KEY (id);


--
-- Name: group_members group_members_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.group_members
    ADD CONSTRAINT group_members_pkey PRIMARY KEY (group_id, account_id);


--
-- Name: identities identities_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.identities
    ADD CONSTRAINT identities_pkey PRIMARY KEY (provider, subject);


--
-- Name: invites invites_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.invites
    ADD CONSTRAINT invites_pkey PRIMARY KEY (code_hash);


--
-- Name: local_mailbox local_mailbox_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.local_mailbox
    ADD CONSTRAINT local_mailbox_pkey PRIMARY KEY (id);


--
-- Name: mail_quotas mail_quotas_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.mail_quotas
    ADD CONSTRAINT mail_quotas_pkey PRIMARY KEY (hash);


--
-- Name: openid_records openid_records_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.openid_records
    ADD CONSTRAINT openid_records_pkey PRIMARY KEY (hash);


--
-- Name: outbox outbox_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (id);


--
-- Name: passkeys passkeys_credential_id_unique; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.passkeys
    ADD CONSTRAINT passkeys_credential_id_unique UNIQUE (credential_id);


--
-- Name: passkeys passkeys_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.passkeys
    ADD CONSTRAINT passkeys_pkey PRIMARY KEY (id);


--
-- Name: search_terms search_terms_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.search_terms
    ADD CONSTRAINT search_terms_pkey PRIMARY KEY (term, account_id);


--
-- Name: setup_keys setup_keys_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.setup_keys
    ADD CONSTRAINT setup_keys_pkey PRIMARY KEY (hash);


--
-- Name: sign_in_sources sign_in_sources_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.sign_in_sources
    ADD CONSTRAINT sign_in_sources_pkey PRIMARY KEY (account_id, source);


--
-- Name: signing_keys signing_keys_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (kid);


--
-- Name: social_steps social_steps_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.social_steps
    ADD CONSTRAINT social_steps_pkey PRIMARY KEY (hash);


--
-- Name: spent_challenges spent_challenges_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.spent_challenges
    ADD CONSTRAINT spent_challenges_pkey PRIMARY KEY (hash);


--
-- Name: stranger_failures stranger_failures_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.stranger_failures
    ADD CONSTRAINT stranger_failures_pkey PRIMARY KEY (id);


--
-- Name: tokens tokens_hash_unique; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.tokens
    ADD CONSTRAINT tokens_hash_unique UNIQUE (hash);


--
-- Name: tokens tokens_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (id);


--
-- Name: totp_secrets totp_secrets_pkey; Type: CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.totp_secrets
    ADD CONSTRAINT totp_secrets_pkey PRIMARY KEY (account_id);


--
-- Name: accounts_by_state; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX accounts_by_state ON foyer_fixture.accounts USING btree (state, id);


--
-- Name: accounts_created_at_id_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX accounts_created_at_id_index ON foyer_fixture.accounts USING btree (created_at, id);


--
-- Name: accounts_imported; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE UNIQUE INDEX accounts_imported ON foyer_fixture.accounts USING btree (imported_id, imported_from) WHERE (imported_id IS NOT NULL);


--
-- Name: accounts_privileged; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX accounts_privileged ON foyer_fixture.accounts USING btree (id) WHERE (permissions <> '[]'::text);


--
-- Name: audit_events_account_id_at_id_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX audit_events_account_id_at_id_index ON foyer_fixture.audit_events USING btree (account_id, at, id);


--
-- Name: audit_events_at_id_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX audit_events_at_id_index ON foyer_fixture.audit_events USING btree (at, id);


--
-- Name: audit_events_client_id_at_id_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX audit_events_client_id_at_id_index ON foyer_fixture.audit_events USING btree (client_id, at, id);


--
-- Name: audit_events_kind_at_id_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX audit_events_kind_at_id_index ON foyer_fixture.audit_events USING btree (kind, at, id);


--
-- Name: email_changes_account_id_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX email_changes_account_id_index ON foyer_fixture.email_changes USING btree (account_id);


--
-- Name: email_changes_old_email_key_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX email_changes_old_email_key_index ON foyer_fixture.email_changes USING btree (old_email_key);


--
-- Name: events_by_actor; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX events_by_actor ON foyer_fixture.audit_events USING btree (actor_id, at, id) WHERE (actor_id IS NOT NULL);


--
-- Name: group_members_account_id_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX group_members_account_id_index ON foyer_fixture.group_members USING btree (account_id);


--
-- Name: identities_account_id_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX identities_account_id_index ON foyer_fixture.identities USING btree (account_id);


--
-- Name: invites_used_by_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX invites_used_by_index ON foyer_fixture.invites USING btree (used_by);


--
-- Name: openid_records_expires_at_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX openid_records_expires_at_index ON foyer_fixture.openid_records USING btree (expires_at);


--
-- Name: openid_user_codes; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX openid_user_codes ON foyer_fixture.openid_records USING btree (user_code_hash) WHERE (user_code_hash IS NOT NULL);


--
-- Name: outbox_due_at_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX outbox_due_at_index ON foyer_fixture.outbox USING btree (due_at);


--
-- Name: outbox_queues; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX outbox_queues ON foyer_fixture.outbox USING btree (kind, due_at);


--
-- Name: passkeys_account_id_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX passkeys_account_id_index ON foyer_fixture.passkeys USING btree (account_id);


--
-- Name: search_terms_account_id_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX search_terms_account_id_index ON foyer_fixture.search_terms USING btree (account_id);


--
-- Name: social_steps_expires_at_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX social_steps_expires_at_index ON foyer_fixture.social_steps USING btree (expires_at);


--
-- Name: sources_last_seen; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX sources_last_seen ON foyer_fixture.sign_in_sources USING btree (signed_in_at);


--
-- Name: spent_challenges_expires_at_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX spent_challenges_expires_at_index ON foyer_fixture.spent_challenges USING btree (expires_at);


--
-- Name: stranger_failures_account_id_failed_at_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX stranger_failures_account_id_failed_at_index ON foyer_fixture.stranger_failures USING btree (account_id, failed_at);


--
-- Name: tokens_account_id_index; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX tokens_account_id_index ON foyer_fixture.tokens USING btree (account_id);


--
-- Name: tokens_ended; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX tokens_ended ON foyer_fixture.tokens USING btree (ended_at) WHERE (ended_at IS NOT NULL);


--
-- Name: tokens_expiry; Type: INDEX; Schema: foyer_fixture; Owner: -
--

CREATE INDEX tokens_expiry ON foyer_fixture.tokens USING btree (expires_at) WHERE (expires_at IS NOT NULL);


--
-- Name: email_changes email_changes_account_id_foreign; Type: FK CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.email_changes
    ADD CONSTRAINT email_changes_account_id_foreign FOREIGN KEY (account_id) REFERENCES foyer_fixture.accounts(id) ON DELETE CASCADE;


--
-- Name: group_members group_members_account_id_foreign; Type: FK CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.group_members
    ADD CONSTRAINT group_members_account_id_foreign FOREIGN KEY (account_id) REFERENCES foyer_fixture.accounts(id) ON DELETE CASCADE;


--
-- Name: group_members group_members_group_id_foreign; Type: FK CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.group_members
    ADD CONSTRAINT group_members_group_id_foreign FOREIGN KEY (group_id) REFERENCES foyer_fixture.account_groups(id) ON DELETE CASCADE;


--
-- Name: identities identities_account_id_foreign; Type: FK CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.identities
    ADD CONSTRAINT identities_account_id_foreign FOREIGN KEY (account_id) REFERENCES foyer_fixture.accounts(id) ON DELETE CASCADE;


--
-- Name: invites invites_used_by_foreign; Type: FK CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.invites
    ADD CONSTRAINT invites_used_by_foreign FOREIGN KEY (used_by) REFERENCES foyer_fixture.accounts(id) ON DELETE SET NULL;


--
-- Name: passkeys passkeys_account_id_foreign; Type: FK CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.passkeys
    ADD CONSTRAINT passkeys_account_id_foreign FOREIGN KEY (account_id) REFERENCES foyer_fixture.accounts(id) ON DELETE CASCADE;


--
-- Name: search_terms search_terms_account_id_foreign; Type: FK CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.search_terms
    ADD CONSTRAINT search_terms_account_id_foreign FOREIGN KEY (account_id) REFERENCES foyer_fixture.accounts(id) ON DELETE CASCADE;


--
-- Name: sign_in_sources sign_in_sources_account_id_foreign; Type: FK CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.sign_in_sources
    ADD CONSTRAINT sign_in_sources_account_id_foreign FOREIGN KEY (account_id) REFERENCES foyer_fixture.accounts(id) ON DELETE CASCADE;


--
-- Name: stranger_failures stranger_failures_account_id_foreign; Type: FK CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.stranger_failures
    ADD CONSTRAINT stranger_failures_account_id_foreign FOREIGN KEY (account_id) REFERENCES foyer_fixture.accounts(id) ON DELETE CASCADE;


--
-- Name: tokens tokens_account_id_foreign; Type: FK CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.tokens
    ADD CONSTRAINT tokens_account_id_foreign FOREIGN KEY (account_id) REFERENCES foyer_fixture.accounts(id) ON DELETE CASCADE;


--
-- Name: totp_secrets totp_secrets_account_id_foreign; Type: FK CONSTRAINT; Schema: foyer_fixture; Owner: -
--

ALTER TABLE ONLY foyer_fixture.totp_secrets
    ADD CONSTRAINT totp_secrets_account_id_foreign FOREIGN KEY (account_id) REFERENCES foyer_fixture.accounts(id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--

\unrestrict MB0kluvY9gP0hBQgfv8esflNiVjJdsgTHK2Ma4bnuBJVqv70YUI9NQrX1G8js90

