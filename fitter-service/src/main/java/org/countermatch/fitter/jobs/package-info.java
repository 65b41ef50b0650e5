/** Plans and reports, which run beside the refits and use no stored data. */
@NullMarked
package org.countermatch.fitter.jobs;

import org.jspecify.annotations.NullMarked;
