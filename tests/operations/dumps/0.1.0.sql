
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

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE public.fairway_schema (
    version bigint NOT NULL
);

CREATE TABLE public.journal (
    id text NOT NULL COLLATE pg_catalog."C",
    entry bigint NOT NULL,
    body bytea NOT NULL
);

CREATE TABLE public.maps (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    summary bytea NOT NULL,
    body bytea NOT NULL
);

CREATE SEQUENCE public.numbers
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

CREATE TABLE public.plans (
    id text NOT NULL COLLATE pg_catalog."C",
    plan_id bigint NOT NULL,
    trajectory bytea NOT NULL
);

CREATE TABLE public.replicas (
    id bigint NOT NULL,
    seen bigint NOT NULL
);

CREATE TABLE public.states (
    id text NOT NULL COLLATE pg_catalog."C",
    owner bigint DEFAULT 0 NOT NULL,
    fence bigint DEFAULT 0 NOT NULL,
    claims bigint DEFAULT 0 NOT NULL,
    mission_id bigint DEFAULT 0 NOT NULL,
    via_passed bigint DEFAULT 0 NOT NULL,
    corridor_leg bigint DEFAULT 0 NOT NULL,
    arrived bigint DEFAULT 0 NOT NULL,
    detections_version bigint DEFAULT 0 NOT NULL,
    status bytea
);

CREATE TABLE public.vehicles (
    id text NOT NULL COLLATE pg_catalog."C",
    map_id text COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    mission_id bigint DEFAULT 0 NOT NULL,
    body bytea NOT NULL,
    mission bytea
);

COPY public.fairway_schema (version) FROM stdin;
1
\.

COPY public.journal (id, entry, body) FROM stdin;
cart	0	\\x2732250a04636f6e65121d0a120900000000000008401100000000000008c0119a9999999999d93f
cart	1	\\x410a04636172741009199a9999999999b93f2209190000000000000000321d0a05637261746512140a09090000000000002040119a9999999999d93f3a04636f6e65
\.

COPY public.maps (id, revision, summary, body) FROM stdin;
yard	2	\\x0a04796172641801	\\x0a04796172641a250a0474726565121d0a12090000000000001040110000000000000840119a9999999999d93f
\.

COPY public.plans (id, plan_id, trajectory) FROM stdin;
cart	2	\\x0a3e0a000a1209b41663fcb03cf53f113630344c97bfc43f0a1209ebdc6948a53d0540118691d809ec77d43f0a1209e693129bc3db0f40116c5f462636d5de3f0a500a1209e693129bc3db0f40116c5f462636d5de3f0a1209ce19e03eef6c134011d608e4874fd4e23f0a120958edfc17bbeb164011b1b9c9be034de63f0a1209442fb0c7ec6d1a401159d40520e013e93f0a500a1209442fb0c7ec6d1a401159d40520e013e93f0a12095263dd5270fa1b40115c2a9397b04dea3f0a12095a8d8c629d871d4011ae46e568d864eb3f0a1209edccb0cef6161f40112a5e5018515deb3f0a500a1209edccb0cef6161f40112a5e5018515deb3f0a1209c6b46025e7781f401121e2c06d785beb3f0a12092aae82f2f8da1f4011ea1cc69b6148eb3f0a12091c1c3467651e204011f4b2d632d217eb3f0a500a12091c1c3467651e204011f4b2d632d217eb3f0a120924e126554e4f204011fe48e7c942e7ea3f0a1209816e7b4a1780204011483a03ca3a99ea3f0a120981b8cb8dadb02040114c5cb021413aea3f0a500a120981b8cb8dadb02040114c5cb021413aea3f0a1209c82ff8533468214011a8178db181d3e83f0a12096dcd0acae71c224011fa57084d017be63f0a120929b47c7c05d1224011e3a760951ffce33f0a470a120929b47c7c05d1224011e3a760951ffce33f0a1209e7cb81a0568d2440112244f43336a8db3f0a12091a7ed56818462640111458f3bc220acb3f0a09090000000000002840120931094f812698de5abf121b09423b710a101cbf3f29423b710a101cbf3f31094f812698de5abf123f09b413a700c1f1f13f11000000000000e03f192cd558a0f5c3df3f21ff17c604fcefae3f29424cb85eeaecbe3f3138f61ac60d4754bf39000000000000f03f123f093d51528a0d88124011508c284a9d0b104019e693129bc3db0f40216c5f462636d5de3f29db4ab3b24715bf3f319520190678075a3f39000000000000f03f123f09dbafde4ee1191d4011eeeab40e719d1a4019442fb0c7ec6d1a402159d40520e013e93f29c21f2d2e653eb93f314641a22c324593bf39000000000000f03f123f0994486a6cd8e22040113accaa9840491f4019edccb0cef6161f40212a5e5018515deb3f298882f6b7f44d63bf31a500777fbfa1c3bf39000000000000f03f123f099f90b673d87521401128aea153a0372040191c1c3467651e204021f4b2d632d217eb3f29645a97da03bbafbf310c45a0b854cbd0bf39000000000000f03f123f096de33c9ecd08224011f600287e95ca20401981b8cb8dadb02040214c5cb021413aea3f299961fa4a291fbfbf31712cc0774c9bc3bf39000000000000f03f123f093aa8132e7532244011c3c5fe0d3df422401929b47c7c05d1224021e3a760951ffce33f2956811b83c1eccbbf318fec2cc38c5999bf39000000000000f03f123f09753c77328b64284011fe5962125326274019a8f4b5cc8ce5264021761c75601a69c13f29381bf54c7113cfbf31b0372e8e0b48553f39000000000000f03f122d09bb53d4a65caa2a4011a1e590cc3b49284019000000000000284029ebbf72fb80b9cebf315b564d1e9020813f19a1e590cc3b49284021bb53d4a65caa2a402a12099cce4d3dd1a6c23f118848068308dad03f3802
\.

COPY public.replicas (id, seen) FROM stdin;
\.

COPY public.states (id, owner, fence, claims, mission_id, via_passed, corridor_leg, arrived, detections_version, status) FROM stdin;
cart	1	5	1	4	0	0	0	3	\\x080212307265706c616e6e65643a202263726174652220697320696e20746865207761792061742028372e32392c20302e303029219a9999999999b93f2a091900000000000000003a121109c586068a71e33f29666666666666d63f4804500258026001
\.

COPY public.vehicles (id, map_id, revision, mission_id, body, mission) FROM stdin;
cart	yard	3	4	\\x0a04636172741204796172641a0909333333333333d33f	\\x0a09090000000000002840
\.

SELECT pg_catalog.setval('public.numbers', 5, true);

ALTER TABLE ONLY public.journal
    ADD CONSTRAINT journal_pkey PRIMARY KEY (id, entry);

ALTER TABLE ONLY public.maps
    ADD CONSTRAINT maps_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.plans
    ADD CONSTRAINT plans_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.replicas
    ADD CONSTRAINT replicas_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.states
    ADD CONSTRAINT states_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.vehicles
    ADD CONSTRAINT vehicles_pkey PRIMARY KEY (id);

CREATE INDEX vehicles_by_map ON public.vehicles USING btree (map_id);

ALTER TABLE ONLY public.journal
    ADD CONSTRAINT journal_id_fkey FOREIGN KEY (id) REFERENCES public.states(id) ON DELETE CASCADE;

ALTER TABLE ONLY public.plans
    ADD CONSTRAINT plans_id_fkey FOREIGN KEY (id) REFERENCES public.states(id) ON DELETE CASCADE;

ALTER TABLE ONLY public.states
    ADD CONSTRAINT states_id_fkey FOREIGN KEY (id) REFERENCES public.vehicles(id) ON DELETE CASCADE;

ALTER TABLE ONLY public.vehicles
    ADD CONSTRAINT vehicles_map_id_fkey FOREIGN KEY (map_id) REFERENCES public.maps(id);

