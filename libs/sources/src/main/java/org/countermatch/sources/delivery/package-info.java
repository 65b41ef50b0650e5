/** What every source gives: plain tables of subjects, records and retractions. */
@NullMarked
package org.countermatch.sources.delivery;

import org.jspecify.annotations.NullMarked;
