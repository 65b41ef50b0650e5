-- A digest of the model and its variables, by which a trend tells an edited model from new data.
alter table estimate add column definition text;
