COPY (FROM 'cohort.csv') TO 'cohort.parquet' (COMPRESSION snappy);
COPY (FROM 'cohort.csv') TO 'cohort-zstd.parquet' (COMPRESSION zstd, PARQUET_VERSION v2);
COPY (FROM 'cohort.csv') TO 'cohort-gzip.parquet' (COMPRESSION gzip);
COPY (FROM 'cohort.csv') TO 'cohort-lz4.parquet' (COMPRESSION lz4_raw);
COPY (FROM 'cohort.csv') TO 'cohort-plain.parquet' (COMPRESSION uncompressed, PARQUET_VERSION v2);
COPY (SELECT 9007199254740993 AS id, 0.1::FLOAT AS exit, true AS event, -12345678901234567890.50::DECIMAL(30, 2) AS wide, 4294967295::UINTEGER AS unsigned, TIMESTAMPTZ '1969-12-31 23:59:59.5+00' AS instant, TIMESTAMP_NS '2020-02-29 01:02:03.000000004' AS nanos, TIME '13:00:01' AS clock, '00112233-4455-6677-8899-aabbccddeeff'::UUID AS uuid, [1, NULL, 3] AS list, []::INT[] AS empty, {'a': 1, 'b': 'x'} AS struct, [[1], [2]] AS lists, 'end' AS last) TO 'types.parquet';
COPY (SELECT 1 AS id FROM range(20000000)) TO 'swollen.parquet' (ROW_GROUP_SIZE 20000000, COMPRESSION zstd);
COPY (SELECT (TIMESTAMPTZ '2020-01-31 23:00:00+00' + INTERVAL (n * 720 - n // 2) HOUR) AS berlin, (TIMESTAMPTZ '2020-02-01 05:00:00+00' + INTERVAL (n * 720) HOUR) AS newyork, (TIMESTAMPTZ '2020-02-01 23:00:00+00' + INTERVAL (n * 715) HOUR) AS visit FROM range(3) t(n)) TO 'midnights.parquet';
