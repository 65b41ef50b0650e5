-- When each replica was last heard from, by the application_name of its connections.
create table replica (
    name text primary key,
    seen timestamptz not null
);

-- Work on a study that was begun and has not ended. A row that stays is from a process that died at it.
create table attempt (
    job     text   not null,
    study   text   not null,
    process text   not null,
    task    text   not null,
    heap    bigint not null,
    primary key (job, study, process)
);
