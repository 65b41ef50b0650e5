-- A panel's analytes, in the order of their places.
create table panel (
    study text not null,
    name text not null,
    analytes text not null,
    primary key (study, name)
);

-- What one plate gave for one person. Their readouts count in the order of their positions.
create table readout (
    study text not null,
    panel text not null,
    id text not null,
    position integer not null,
    record text not null,
    primary key (study, panel, id, position)
);

-- Numbers do not compress.
alter table readout alter column record set storage external;
