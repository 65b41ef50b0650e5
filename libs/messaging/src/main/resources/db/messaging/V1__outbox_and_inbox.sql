-- Migrations are numbered across the whole project, since each service's database has these as well as its own.

create table outbox (
    id       bigint generated always as identity primary key,
    topic    text        not null,
    key      text        not null,
    type     text        not null,
    event_id text        not null,
    created  timestamptz not null default now(),
    body     text -- null deletes the key from a compacted topic
);

create table outbox_position (
    study    text primary key,
    sequence bigint not null
);

create table inbox (
    study    text    not null,
    sequence bigint  not null,
    revision bigint  not null,
    type     text    not null,
    closes   boolean not null,
    body     text    not null,
    primary key (study, sequence)
);

create index inbox_closing on inbox (study, sequence) where closes;

create table inbox_position (
    study    text primary key,
    sequence bigint not null default 0,
    fault    text
);
