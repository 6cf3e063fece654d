-- The columns of type bytea hold the messages of schema/stored.proto.

CREATE TABLE controller (
  only_row          boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  -- Tells agents this database from any other.
  identity          bigint NOT NULL DEFAULT (random() * 2 ^ 62)::bigint,
  -- Rises with each new leader. A write under an earlier epoch is refused.
  epoch             bigint NOT NULL DEFAULT 0,
  leader            text   NOT NULL DEFAULT '',
  -- Counts transactions, so that a standby reads only what has changed.
  revision          bigint NOT NULL DEFAULT 0,
  backbone_revision bigint NOT NULL DEFAULT 0,
  backbone          bytea  NOT NULL DEFAULT '',
  conditions        bytea  NOT NULL DEFAULT ''
);
INSERT INTO controller DEFAULT VALUES;

-- One direction of a link, or of one component of a bundle.
CREATE TABLE lanes (
  lane          integer PRIMARY KEY,
  link          text    NOT NULL,
  from_node     text    NOT NULL,
  to_node       text    NOT NULL,
  component     bigint,
  capacity_kbps bigint  NOT NULL CHECK (capacity_kbps >= 0)
);

CREATE TABLE vpns (
  id           bigint    PRIMARY KEY,
  name         text      NOT NULL,
  customer     text      NOT NULL,
  state        text      NOT NULL,
  generation   bigint    NOT NULL,
  booked_lanes integer[] NOT NULL,
  booked_kbps  bigint[]  NOT NULL,
  record       bytea     NOT NULL,
  revision     bigint    NOT NULL,
  -- Unlike a B-tree, a hash index takes a name of any length.
  EXCLUDE USING hash (name WITH =) DEFERRABLE
) WITH (fillfactor = 70);

CREATE VIEW bookings AS
  SELECT vpns.name AS vpn, link, from_node, to_node, component, kbps
  FROM vpns, unnest(booked_lanes, booked_kbps) AS booked (lane, kbps) JOIN lanes USING (lane);

CREATE TABLE events (
  id       bigint      PRIMARY KEY,
  at       timestamptz NOT NULL,
  kind     text        NOT NULL,
  actor    text        NOT NULL,
  message  text        NOT NULL,
  vpn      text        NOT NULL,
  customer text        NOT NULL,
  link     text        NOT NULL
);

CREATE TABLE tokens (
  digest   text        PRIMARY KEY,
  name     text        NOT NULL,
  role     text        NOT NULL,
  customer text        NOT NULL,
  at       timestamptz NOT NULL
);

-- Requests with an idempotency key that were carried out.
CREATE TABLE receipts (
  key      text        PRIMARY KEY,
  request  text        NOT NULL,
  at       timestamptz NOT NULL,
  revision bigint      NOT NULL
);
