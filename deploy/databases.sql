-- Run by the PostgreSQL image of docker-compose.yml when its volume is new.
create database cohort;
create database sampler;
create database fitter;
