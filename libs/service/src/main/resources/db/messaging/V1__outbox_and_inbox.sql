-- Migrations are numbered across the whole project, since each service's database has these as well as its own.

create table outbox (
    id       bigint generated always as identity primary key,
    topic    text        not null,
    key      text collate "C" not null,
    type     text        not null,
    event_id text        not null,
    created  timestamptz not null default now(),
    body     text -- null deletes the key from a compacted topic
);

create index outbox_by_key on outbox (key, id);

create table inbox (
    study     text    not null,
    revision  bigint  not null,
    sequence  bigint  not null,
    partition integer not null,
    type      text    not null,
    closes    boolean not null,
    restates  boolean not null,
    body      text    not null,
    primary key (study, revision, sequence)
);

create index inbox_closing on inbox (study, revision) where closes;
create index inbox_restating on inbox (study, revision) where restates;

create table inbox_position (
    study     text primary key,
    revision  bigint  not null default 0,
    partition integer not null default 0,
    fault     text
);

-- The default compression of long text would take longer than all the rest of a backfill.
create procedure store_quickly(table_name regclass, column_name name) language plpgsql as $$
begin
    execute format('alter table %s alter %I set compression lz4', table_name, column_name);
exception when feature_not_supported then
    execute format('alter table %s alter %I set storage external', table_name, column_name);
end $$;

call store_quickly('outbox', 'body');
call store_quickly('inbox', 'body');
