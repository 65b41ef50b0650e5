/** Multiple imputation of missing covariates, and the pooling of the fits to the completed data. */
@NullMarked
package org.countermatch.core.fit.imputation;

import org.jspecify.annotations.NullMarked;
