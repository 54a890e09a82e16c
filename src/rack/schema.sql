-- Version 1 of the rack. Lengths are millimetres. Nothing is ever deleted: a piece that has gone has a count of 0.

CREATE TABLE rack (identity TEXT NOT NULL) STRICT;
INSERT INTO rack VALUES (lower(hex(randomblob(8))));

CREATE TABLE shelves (number INTEGER PRIMARY KEY, material TEXT, thickness REAL CHECK (thickness > 0)) STRICT;

CREATE TABLE pieces (
  number INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE COLLATE NOCASE,
  shelf INTEGER NOT NULL REFERENCES shelves,
  count INTEGER NOT NULL CHECK (count >= 0),
  length REAL NOT NULL,
  width REAL NOT NULL,
  area REAL NOT NULL,
  -- The sides of the largest clear rectangle.
  room_long REAL NOT NULL,
  room_short REAL NOT NULL,
  price REAL,
  heat TEXT,
  -- The piece that a remnant was cut from, and where it lay on that.
  parent TEXT,
  x REAL,
  y REAL,
  -- A remnant's outline and then its holes, as JSON: each is a list of corners, and each corner is x, y and a bulge.
  shape TEXT
) STRICT;
CREATE INDEX in_hand ON pieces (shelf, shape IS NULL, area, room_long, room_short) WHERE count > 0;

-- `kind` is add, remove, book or undo.
CREATE TABLE changes (
  number INTEGER PRIMARY KEY,
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  time TEXT NOT NULL DEFAULT (datetime('now', 'localtime')),
  checksum INTEGER
) STRICT;

-- A piece's moves add up to its count.
CREATE TABLE moves (
  change INTEGER NOT NULL REFERENCES changes,
  piece TEXT NOT NULL COLLATE NOCASE REFERENCES pieces (id),
  count INTEGER NOT NULL
) STRICT;
CREATE INDEX of_change ON moves (change);

-- One row for each material of each job that has been booked.
CREATE TABLE bookings (job TEXT NOT NULL, change INTEGER NOT NULL REFERENCES changes, undone INTEGER REFERENCES changes) STRICT;
CREATE UNIQUE INDEX standing ON bookings (job) WHERE undone IS NULL;
