package org.countermatch.sources.delivery;

import java.io.IOException;
import org.countermatch.core.InvalidInputException;
import org.jspecify.annotations.Nullable;

/** A registry's data in a standard form. */
public interface RegistrySource {
    /** Such as omop. */
    String kind();

    /**
     * Writes what is new since an earlier delivery's place, or with null everything.
     *
     * @throws InvalidInputException for data at fault, naming the file and the line
     * @throws SourceException if a server or a database fails
     */
    void read(@Nullable String place, DeliveryWriter out) throws IOException, InterruptedException;

    /** The caller closes the delivery. */
    default Delivery deliver(Request request) throws IOException, InterruptedException {
        DeliveryWriter out = new DeliveryWriter(request);
        boolean done = false;
        try {
            read(request.place(), out);
            Delivery delivery = out.finish();
            done = true;
            return delivery;
        } finally {
            if (!done) {
                out.discard();
            }
        }
    }
}
