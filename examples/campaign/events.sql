DROP TABLE IF EXISTS events;

-- Prices are text, which keeps them exact.
CREATE TABLE events (id INTEGER PRIMARY KEY, city TEXT, title TEXT, starts TEXT, price TEXT);
CREATE INDEX events_by_city ON events (city, starts);

INSERT INTO events VALUES
  (1, 'London', 'Winter Songs',        '2025-01-18T19:30:00Z', '24.00'),
  (2, 'London', 'Brass & Strings',     '2025-04-12T19:00:00Z', '32.50'),
  (3, 'London', 'The Lighthouse',      '2025-04-26T18:30:00Z', '41.00'),
  (4, 'Köln',   'Jazz am Rhein',       '2025-04-19T18:00:00Z', '28.00'),
  (5, 'Köln',   'Puppets for Parents', '2025-05-04T09:00:00Z', '9.90');
