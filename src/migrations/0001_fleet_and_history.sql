-- Times are milliseconds since the epoch, and a day is a count of whole UTC days since then.
-- D1 bills each index entry as a row written, so the tables that a turn touches have only their primary key.

CREATE TABLE owners (
  id TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  enrolment_day INTEGER NOT NULL DEFAULT 0,
  enrolments INTEGER NOT NULL DEFAULT 0
) WITHOUT ROWID;

-- Invitations, sign-in links, sessions and API tokens. Only a hash of each secret is kept.
CREATE TABLE credentials (
  hash TEXT PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  kind TEXT NOT NULL,
  -- NULL for invitations and for the sessions and links of the operator.
  owner_id TEXT REFERENCES owners (id) ON DELETE CASCADE,
  label TEXT NOT NULL,
  scope TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  expires_at INTEGER
) WITHOUT ROWID;
CREATE INDEX credentials_by_owner ON credentials (owner_id, kind, id);

-- Revoking replaces the row with a tombstone, so whatever references it ON DELETE CASCADE is erased with it.
CREATE TABLE robots (
  id TEXT PRIMARY KEY NOT NULL,
  -- NULL for the robots of the operator.
  owner_id TEXT REFERENCES owners (id) ON DELETE SET NULL,
  name TEXT,
  created_at INTEGER NOT NULL,
  seen_at INTEGER,
  revoked INTEGER NOT NULL DEFAULT 0,
  not_before INTEGER,
  -- History that began before this time is refused, however late it arrives.
  erased_at INTEGER NOT NULL DEFAULT 0,
  has_object INTEGER NOT NULL DEFAULT 0,
  -- Every change raises version. The copy in the Durable Object is behind while pushed_version is lower.
  version INTEGER NOT NULL DEFAULT 0,
  pushed_version INTEGER NOT NULL DEFAULT 0,
  access_key_id TEXT UNIQUE,
  sealed_secret TEXT,
  url_key_id TEXT,
  url_key_at INTEGER,
  dialect TEXT NOT NULL DEFAULT 'stock',
  transcript_days INTEGER NOT NULL DEFAULT 30,
  shared INTEGER NOT NULL DEFAULT 0,
  limits TEXT NOT NULL DEFAULT '{}',
  proactive TEXT,
  setting_names TEXT NOT NULL DEFAULT '{}',
  sealed_settings TEXT
);
CREATE INDEX robots_by_owner ON robots (owner_id, id);
CREATE INDEX robots_behind ON robots (id) WHERE has_object AND pushed_version < version;

CREATE TABLE robot_skills (
  robot_id TEXT NOT NULL REFERENCES robots (id) ON DELETE CASCADE,
  id TEXT NOT NULL,
  manifest TEXT NOT NULL,
  manifest_url TEXT,
  PRIMARY KEY (robot_id, id)
);

-- Turns and launches. There can be too many for one cascading delete, so they are erased in batches.
CREATE TABLE history (
  robot_id TEXT NOT NULL,
  type TEXT NOT NULL,
  at INTEGER NOT NULL,
  id TEXT NOT NULL,
  -- What a search looks through, in lower case.
  words TEXT NOT NULL,
  record TEXT NOT NULL,
  PRIMARY KEY (robot_id, type, at, id)
) WITHOUT ROWID;

CREATE TABLE robot_usage (
  robot_id TEXT NOT NULL REFERENCES robots (id) ON DELETE CASCADE,
  day INTEGER NOT NULL,
  last_turn_at INTEGER NOT NULL,
  turns INTEGER NOT NULL,
  errors INTEGER NOT NULL,
  audio_ms REAL NOT NULL,
  llm_calls INTEGER NOT NULL,
  cost_usd REAL NOT NULL,
  PRIMARY KEY (robot_id, day)
) WITHOUT ROWID;

-- Totals that name no robot. The rows of one day are also its latency histogram.
CREATE TABLE hub_usage (
  day INTEGER NOT NULL,
  -- The upper edge of the bucket, or 0 for turns that gave no timed answer.
  latency_ms INTEGER NOT NULL,
  turns INTEGER NOT NULL,
  errors INTEGER NOT NULL,
  audio_ms REAL NOT NULL,
  llm_calls INTEGER NOT NULL,
  cost_usd REAL NOT NULL,
  PRIMARY KEY (day, latency_ms)
) WITHOUT ROWID;

-- Where each scheduled sweep over the robots stopped.
CREATE TABLE sweeps (
  name TEXT PRIMARY KEY,
  after_robot_id TEXT NOT NULL
) WITHOUT ROWID;
