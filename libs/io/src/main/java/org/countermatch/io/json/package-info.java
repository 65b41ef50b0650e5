/** The one JSON spelling of the project's values, and users' JSON and YAML documents. */
@NullMarked
package org.countermatch.io.json;

import org.jspecify.annotations.NullMarked;
