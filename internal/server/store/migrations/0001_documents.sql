CREATE TABLE xxacf_documents (
    id        text COLLATE "C" PRIMARY KEY,
    schema_id text NOT NULL,
    content   bytea NOT NULL,
    policies  bytea,
    workflow  bytea
);
