-- Null for the study's own. A hash that came back from the log of erasures keeps the salt that it was made with.
alter table erased_person add column salt text;

-- The entries of that log which this database has written or applied. Any other is from after its backup.
create table erasure_entry (
    id    text primary key,
    study text collate "C" not null,
    -- Whether the entry has hashes, and is still in the log.
    holds_hashes boolean not null
);
create index erasure_entry_by_study on erasure_entry (study);

-- The studies whose dead letters may hold someone who has been erased.
create table dead_letter_erasure (
    id    bigint generated always as identity primary key,
    study text collate "C" not null
);
