-- Version 1 of the tables, with rows. Later releases must open it, so it never changes.
CREATE EXTENSION IF NOT EXISTS vector;
CREATE SCHEMA IF NOT EXISTS "toolselect";

CREATE TABLE "toolselect".toolselect_vectors (
  model_id text COLLATE "C" NOT NULL,
  content_hash text COLLATE "C" NOT NULL,
  tool_name text NOT NULL,
  embedding vector NOT NULL,
  dimensions integer GENERATED ALWAYS AS (vector_dims(embedding)) STORED,
  norm double precision GENERATED ALWAYS AS (vector_norm(embedding)) STORED,
  PRIMARY KEY (model_id, content_hash)
);

CREATE TABLE "toolselect".toolselect_state (
  name text COLLATE "C" PRIMARY KEY,
  content bytea NOT NULL
);

CREATE TABLE "toolselect".toolselect_version (version integer PRIMARY KEY);
INSERT INTO "toolselect".toolselect_version VALUES (1);

INSERT INTO "toolselect".toolselect_vectors (model_id, content_hash, tool_name, embedding) VALUES
  ('stub/deterministic', 'a1', 'process_refund', ARRAY[0.6, 0.8, 0]::real[]),
  ('stub/deterministic', 'b2', 'get_order', ARRAY[0, -1, 0]::real[]),
  ('stub/deterministic', 'c3', 'get_order', ARRAY[0, 0, 1]::real[]),
  ('old\\model\u0000',
   'kkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkk\#841c6f9f4fb075fa5f500f324aad395133b8f2444bdc318d2ad97ebc71920506',
   '返金', ARRAY[1, 0.1]::real[]);

INSERT INTO "toolselect".toolselect_state (name, content) VALUES
  ('catalogs', convert_to('{"version":1,
    "catalogs":[{"name":"default","model":"stub/deterministic","dimensions":3,
      "changed":1797811200000,"keys":["a1","b2"]}],
    "retired":{"stub/deterministic":{"c3":1798416000000}}}', 'UTF8')),
  ('usage/default', convert_to('{"version":1,"model":"stub/deterministic",
    "queries":{"count":2,"sum":"mpmZP83MzD8AAAAA"},
    "tools":{"process_refund":{"calls":3,"failures":1,"trouble":0.25,"reported":1797811200000,
      "queries":{"count":2,"sum":"mpmZP83MzD8AAAAA"},"companions":{"get_order":1}}}}', 'UTF8'));
