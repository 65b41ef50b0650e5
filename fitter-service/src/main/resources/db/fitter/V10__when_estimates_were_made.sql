-- Null for an estimate that an earlier release stored.
alter table estimate add column fitted timestamptz, add column complete_through text;
