-- A line that gives a set's new counts, and that the next such line replaces. Lines that are already stored all stay.
alter table set_change add column replaceable boolean not null default false;
