package org.countermatch.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.quarkus.qute.Engine;
import io.quarkus.qute.Expression;
import io.quarkus.qute.HtmlEscaper;
import io.quarkus.qute.ReflectionValueResolver;
import io.quarkus.qute.TemplateLocator;
import io.quarkus.qute.ValueResolvers;
import io.quarkus.qute.Variant;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.Reader;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Fills in the Qute templates that lie beside this class. Every text is escaped unless the template asks for it raw. */
final class Templates {
    private static final Engine ENGINE = Engine.builder()
            .addDefaults()
            .addValueResolvers(new ReflectionValueResolver(), ValueResolvers.rawResolver())
            .addResultMapper(new Escaper())
            .addLocator(name -> Optional.of(new Resource(name)))
            .build();

    /** A part of a page or a drawing. Its template tells the kinds apart by the names of their records. */
    interface Part {
        default String kind() {
            return getClass().getSimpleName();
        }
    }

    private Templates() {}

    static String fill(String template, Map<String, Object> values) {
        return ENGINE.getTemplate(template).render(values);
    }

    /** A file that is no template. */
    static String text(String name) {
        return new BufferedReader(new Resource(name).read()).lines().collect(Collectors.joining("\n"));
    }

    /** Also blanks the characters that XML forbids, and gives a coordinate one decimal. */
    private static final class Escaper extends HtmlEscaper {
        Escaper() {
            super(List.of(Variant.TEXT_HTML));
        }

        @Override
        public String map(Object value, Expression expression) {
            return value instanceof Double number
                    ? String.format(Locale.ROOT, "%.1f", number)
                    : super.map(value, expression);
        }

        @Override
        protected @Nullable String replacementFor(char letter) {
            if (Character.isISOControl(letter) || letter >= 0xFFFE) {
                return " ";
            }
            // Attributes are in double quotes.
            return letter == '\'' ? null : super.replacementFor(letter);
        }
    }

    private record Resource(String name) implements TemplateLocator.TemplateLocation {
        @Override
        public Reader read() {
            return new InputStreamReader(requireNonNull(Templates.class.getResourceAsStream(name)), UTF_8);
        }

        @Override
        public Optional<Variant> getVariant() {
            return Optional.of(Variant.forContentType(Variant.TEXT_HTML));
        }
    }
}
