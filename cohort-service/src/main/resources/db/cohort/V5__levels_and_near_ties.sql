-- How many people have each level of each category, as JSON. Null until the next upload counts them.
alter table study add column levels text;

-- A study that already has a time with more than six decimals was drawn with near ties kept apart. It says so from now
-- on, so that its definition gives the same sets offline. The other services read a definition without the key that way.
update study
set definition = left(rtrim(definition), -1) || ',"nearTies":"distinct"}'
where dates = false
  and exists (select
              from person
              where person.study = study.id
                and record ~ '"(birth|entry|exit|time|start|end)":-?\d+\.(\d{7,}[,}]|\d+E-)');
