/**
 * What the readers of SAS, Stata, SPSS and Parquet files share. No length that a file states is trusted: each is checked
 * before anything is allocated for it, since running out of memory ends a service.
 */
@NullMarked
package org.countermatch.formats.binary;

import org.jspecify.annotations.NullMarked;
