package org.countermatch.fitter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Test;

class PublisherTest {
    private static Map<String, Object> estimate(int coefficients) {
        List<List<Double>> matrix =
                Collections.nCopies(coefficients, Collections.nCopies(coefficients, -1.2345678901234567e-5));
        return Map.of("model", "main", "warnings", List.of(), "covariance", matrix, "uncorrectedCovariance", matrix);
    }

    @Test
    void anEstimateThatIsTooLargeGoesWithoutItsMatricesAndSaysSo() {
        assertThat(Json.write(estimate(150)).length()).isGreaterThan(1_000_000);
        assertThat(Json.write(Publisher.bounded(estimate(150))))
                .hasSizeLessThan(1000)
                .contains("\"main\"", "\"covariance\":[]", "too large for the topic");
        assertThat(Json.write(Publisher.bounded(estimate(100)))).isEqualTo(Json.write(estimate(100)));
    }
}
