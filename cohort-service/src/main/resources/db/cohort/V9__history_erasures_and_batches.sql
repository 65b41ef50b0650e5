create table revision (
    study            text collate "C" not null,
    number           bigint not null,
    time             timestamptz not null,
    caller           text not null,
    cause            text not null,
    counts           text not null, -- as JSON
    definition       text, -- null where it is that of the revision before
    complete_through text,
    primary key (study, number)
);

-- A stored study's history starts here.
insert into revision select id, revision, now(), '', 'upgrade', '{}', definition, complete_through from study;

-- A row holds from the revision "since", which is null for one from before the history. What it replaced is in a table of the past.
alter table person add column since bigint;
alter table record add column since bigint;

create table person_past (
    study    text collate "C" not null,
    id       text collate "C" not null,
    since    bigint,
    until    bigint not null,
    record   text not null,
    observed text,
    primary key (study, id, until)
);

create table record_past (
    study    text collate "C" not null,
    identity text collate "C" not null,
    id       text collate "C" not null,
    coding   text collate "C" not null,
    date     integer,
    ending   integer,
    value    double precision,
    since    bigint,
    until    bigint not null,
    primary key (study, identity, until)
);

-- The salt of the hashes of erased ids; and as JSON, the sizes of the stored numbers, null until an upload counts them.
alter table study add column salt text, add column numbers text;

create table erased_person (
    study text collate "C" not null,
    hash  text collate "C" not null,
    primary key (study, hash)
);

create table batch (
    study         text collate "C" not null,
    number        integer not null,
    issued        timestamptz not null,
    sets_spanning integer not null,
    primary key (study, number)
);

create table specimen (
    study     text collate "C" not null,
    code      text collate "C" not null,
    batch     integer not null,
    position  integer not null,
    person    text collate "C", -- null once they are erased
    duplicate boolean not null,
    results   text, -- as JSON
    primary key (study, code),
    foreign key (study, batch) references batch on delete cascade,
    unique (study, person, duplicate)
);
