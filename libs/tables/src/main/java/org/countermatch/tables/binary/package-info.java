/**
 * Reads the files of SAS, Stata and SPSS, and Parquet, row by row. No length that a file states is trusted: each is checked
 * before anything is allocated for it, since running out of memory ends a service.
 */
@NullMarked
package org.countermatch.tables.binary;

import org.jspecify.annotations.NullMarked;
