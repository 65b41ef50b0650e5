-- The records that some code list matches. A row with no coding stands for one that is gone, and keeps the feed's version.
create table record (
    study    text collate "C" not null,
    identity text collate "C" not null, -- its key, or else its id, date and code
    id       text collate "C",
    coding   text collate "C",
    date     integer, -- days since 1970, as the ending is
    ending   integer,
    value    double precision,
    version  bigint,
    source   text, -- the one that it was pulled from
    primary key (study, identity)
);

create index record_person on record (study, id);

-- How many records of each coding are kept, and how many were dropped, between which dates.
create table coding_count (
    study   text collate "C" not null,
    coding  text collate "C" not null,
    kept    bigint not null default 0,
    dropped bigint not null default 0,
    first   double precision,
    last    double precision,
    primary key (study, coding)
);

create index coding_kept on coding_count (study) where kept > 0;

create table source (
    study   text collate "C" not null,
    name    text collate "C" not null,
    place   text, -- where its next pull starts
    awaited text[] not null default '{}', -- the code lists that were widened since its last whole pull
    primary key (study, name)
);

-- Where a study has rules of follow-up, a person's record has what those leave, and this the row that was sent.
alter table person add column observed text, add column source text;

-- As JSON: how many people each rule removes, and the warnings of the code lists.
alter table study add column flow text, add column code_warnings text;
