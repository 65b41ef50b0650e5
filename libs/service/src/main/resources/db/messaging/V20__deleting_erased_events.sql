-- Where in its partition a revision began that stands for the whole study, and whether it has turned out to be an erasure.
create table restatement (
    study    text    not null,
    revision bigint  not null,
    position bigint  not null,
    erases   boolean not null default false,
    primary key (study, revision)
);

-- The messages of a partition that have yet to be deleted: all before an offset.
create table topic_deletion (
    topic     text    not null,
    partition integer not null,
    before    bigint  not null,
    primary key (topic, partition)
);
