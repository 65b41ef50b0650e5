-- A person may be on several plates: on each after the first as a bridge.
alter table specimen drop constraint specimen_study_person_duplicate_key, add unique (study, person, batch, duplicate);

-- Spanning sets are counted when someone asks. Only a replica of the release before still uses this.
alter table batch alter sets_spanning set default 0;
