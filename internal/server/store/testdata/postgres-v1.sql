-- A database as version 1 left it. Every later version must open it.
CREATE TABLE xxacf_migrations (version integer PRIMARY KEY, applied timestamptz NOT NULL DEFAULT now());
INSERT INTO xxacf_migrations (version) VALUES (1);
CREATE TABLE xxacf_documents (id text COLLATE "C" PRIMARY KEY, schema_id text NOT NULL, content bytea NOT NULL, policies bytea, workflow bytea);
INSERT INTO xxacf_documents VALUES
    ('plain', '', '<r>plain</r>', NULL, NULL),
    ('Chart/é', 'r', '<r>full</r>', '<policies/>', '{"state":"draft"}'),
    (repeat('L', 50), '', '<r>long</r>', NULL, NULL);
