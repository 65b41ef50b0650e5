-- Records of the registry feed that have been read and have yet to take effect. Each study's are taken in the order of their ids.
create table feed_record (
    id        bigint generated always as identity primary key,
    study     text collate "C" not null,
    key       text        not null,
    partition integer     not null,
    position  bigint      not null,
    appended  bigint      not null,
    value     bytea       not null,
    filed     timestamptz not null default now(),
    failures  integer     not null default 0
);

create index feed_record_by_study on feed_record (study, id);
