/** Blind batches of specimens for the assay lab. */
@NullMarked
package org.countermatch.core.lab;

import org.jspecify.annotations.NullMarked;
