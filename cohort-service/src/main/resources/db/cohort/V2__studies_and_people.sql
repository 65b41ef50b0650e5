create table study (
    id               text primary key,
    definition       text    not null,
    revision         bigint  not null,
    complete_through text,
    complete_through_version bigint,
    dates            boolean, -- whether its times are dates; null until it has any
    people           integer not null,
    cases            integer not null
);

-- People are written under their study's lock. A foreign key would add nothing but a lookup for each row of a backfill.
create table person (
    study    text collate "C" not null,
    id       text collate "C" not null,
    failed   boolean not null,
    dates    boolean,
    record   text    not null,
    versions text, -- the feed's latest version of each part of the record
    primary key (study, id)
);

create index person_case on person (study) where failed;

create table feed_position (
    partition   integer primary key,
    last_offset bigint not null,
    appended    bigint not null
);

-- A study that is created again goes on counting, so that nobody takes its revisions for old ones.
create table erased_study (
    id       text primary key,
    revision bigint not null
);
