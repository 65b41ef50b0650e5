package org.countermatch.service.http;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.quarkus.jackson.ObjectMapperCustomizer;
import jakarta.inject.Singleton;
import org.countermatch.io.json.Json;

/** Has HTTP answers spell the library's values as the command line and the events do. */
@Singleton
public class JsonSpelling implements ObjectMapperCustomizer {
    @Override
    public void customize(ObjectMapper mapper) {
        Json.configure(mapper);
    }
}
