-- A robot has one bridge key at a time. Only its hash is kept.
CREATE TABLE bridge_keys (
  robot_id TEXT PRIMARY KEY REFERENCES robots (id) ON DELETE CASCADE,
  hash TEXT NOT NULL UNIQUE,
  -- Whose the robot was when the key was made. The key lapses if it changes hands.
  owner_id TEXT
) WITHOUT ROWID;

-- Button boards and routines, as JSON.
CREATE TABLE remote_documents (
  robot_id TEXT NOT NULL REFERENCES robots (id) ON DELETE CASCADE,
  kind TEXT NOT NULL,
  id TEXT NOT NULL,
  json TEXT NOT NULL,
  PRIMARY KEY (robot_id, kind, id)
);
