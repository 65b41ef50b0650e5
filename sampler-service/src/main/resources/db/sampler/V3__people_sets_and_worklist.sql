create table study (
    id                text primary key,
    definition        text   not null,
    revision          bigint not null,
    complete_through  text,
    summary           text   not null,
    replaced_controls bigint not null,
    logged_records    bigint not null
);

-- Chunks of people's records, of which the last for an id holds.
create table people_log (
    study    text not null,
    position bigint generated always as identity,
    chunk    text not null,
    primary key (study, position)
);

call store_quickly('people_log', 'chunk');

create table sampled_set (
    study    text             not null,
    id       text collate "C" not null,
    time     double precision not null,
    revision bigint           not null,
    record   text             not null,
    primary key (study, id)
);

create index sampled_set_order on sampled_set (study, time, id);

create table work_item (
    study    text             not null,
    id       text collate "C" not null,
    variable text collate "C" not null,
    primary key (study, id, variable)
);

create table set_change (
    study    text    not null,
    revision bigint  not null,
    position integer not null,
    upload   text    not null,
    set_id   text    not null,
    person   text,
    record   text    not null,
    primary key (study, revision, position)
);

create index set_change_by_set on set_change (study, set_id);
create index set_change_by_person on set_change (study, person) where person is not null;
