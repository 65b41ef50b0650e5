-- The revision that a revert took back.
alter table revision add column undoes bigint;
