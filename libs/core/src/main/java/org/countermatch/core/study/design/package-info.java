/** The settings of a design: its scheme, its strata and its matching. */
@NullMarked
package org.countermatch.core.study.design;

import org.jspecify.annotations.NullMarked;
