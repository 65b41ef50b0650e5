/** The sampled sets, and the {@code Sampler} that draws them and keeps them right as the cohort changes. No package below this one uses that class. */
@NullMarked
package org.countermatch.core.sampling;

import org.jspecify.annotations.NullMarked;
