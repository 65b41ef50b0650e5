alter table study add column fault text;
