package org.countermatch.gateway.access;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The roles that may use a route, in its study or, if it has none, in any. A route without this is for admins alone. */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface Allowed {
    Role[] value();

    /** Whether a read goes to the audit log, as every write does. */
    boolean personLevel() default false;
}
