-- For each key whose latest message the broker can never take, what that was. The body is not kept: it may be people's data.
create table set_aside (
    key   text collate "C" primary key,
    type  text    not null,
    bytes integer not null
);
