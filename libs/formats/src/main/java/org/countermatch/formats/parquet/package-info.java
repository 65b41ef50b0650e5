/** Parquet files. */
@NullMarked
package org.countermatch.formats.parquet;

import org.jspecify.annotations.NullMarked;
