create table study (
    id               text primary key,
    definition       text   not null,
    revision         bigint not null,
    complete_through text,
    first_revision   bigint not null,
    fitted_revision  bigint not null,
    refits_asked     bigint not null,
    refits_done      bigint not null
);

-- What a fit is made from: sets, or people if the design is the full cohort.
create table observation (
    study  text not null,
    id     text not null,
    record text not null,
    primary key (study, id)
);

create table estimate (
    study    text             not null,
    model    text collate "C" not null,
    revision bigint           not null,
    current  boolean          not null,
    record   text             not null,
    primary key (study, model, revision)
);

create index estimate_current on estimate (study) where current;

-- The highest revision seen on the estimate topic under each key.
create table published (
    key      text primary key,
    revision bigint not null
);
