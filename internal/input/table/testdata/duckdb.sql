-- Writes the Parquet files of this folder. They were made with DuckDB 1.5.6.
CREATE TABLE loans AS SELECT
    i AS id, 'loan ' || i AS name, (100 + i / 4)::DOUBLE AS exposure, ['IT', 'a/b', NULL][i % 3 + 1] AS country,
    [i % 2, 1] AS payments, NULL AS nothing, INTERVAL 1 MONTH AS term
FROM range(300) AS numbers(i);
COPY loans TO 'version2.parquet' (PARQUET_VERSION v2, COMPRESSION zstd);
COPY loans TO 'lz4.parquet' (COMPRESSION lz4);
COPY loans TO 'parts' (FORMAT parquet, COMPRESSION zstd, PARTITION_BY (country));
