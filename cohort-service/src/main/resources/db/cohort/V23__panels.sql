-- A panel's analytes, in the order of their places.
create table panel (
    study text not null,
    name text not null,
    analytes text not null,
    primary key (study, name)
);

-- All that one person has of a panel, from one revision until another. It has a readout's JSON on each line.
create table readouts (
    study text not null,
    panel text not null,
    id text not null,
    since bigint not null,
    until bigint,
    size integer not null,
    records text not null,
    primary key (study, panel, id, since)
);

-- Numbers do not compress.
alter table readouts alter column records set storage external;
