/**
 * Parquet files. Apache's parquet-column decodes levels, dictionaries and values, from pages that are fetched here. The library's own file reader
 * is not used, since it needs Hadoop's classes and holds a whole row group in memory. DuckDB would add about 80 MB of native
 * code to each service, with memory outside the heap.
 */
@NullMarked
package org.countermatch.formats.parquet;

import org.jspecify.annotations.NullMarked;
