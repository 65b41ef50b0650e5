-- The people of a study whose models use the cohort beside its sets. They stand apart, since a set has its case's id.
create table cohort_person (
    study  text collate "C" not null,
    id     text collate "C" not null,
    record text not null,
    primary key (study, id)
);
