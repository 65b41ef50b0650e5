/** The batches that have been issued to the assay lab. */
@NullMarked
package org.countermatch.cohort.lab;

import org.jspecify.annotations.NullMarked;
