package org.countermatch.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.countermatch.gateway.StandIn.answer;
import static org.countermatch.gateway.Surroundings.as;
import static org.countermatch.gateway.Surroundings.assertProblem;
import static org.countermatch.gateway.Surroundings.cohort;
import static org.countermatch.gateway.Surroundings.fitter;
import static org.countermatch.gateway.Surroundings.sampler;
import static org.countermatch.gateway.Surroundings.send;
import static org.countermatch.gateway.Surroundings.status;
import static org.countermatch.gateway.Surroundings.token;

import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import io.restassured.response.Response;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import org.countermatch.service.http.Paging;
import org.countermatch.service.http.ServiceCredential;
import org.junit.jupiter.api.Test;

@QuarkusTest
@QuarkusTestResource(Surroundings.class)
class ForwardingIT {
    @Test
    void aServiceGetsTheBodyAndTheGatewaysHeadersAndNoneOfTheCallers() {
        cohort.on(
                "passed/measurements", answer(200, "{'rows': 1}", "Set-Cookie", "a=b", ServiceCredential.COUNTS, "{}"));
        Response answer = as("lab")
                .header(ServiceCredential.MEASURED_ONLY, "false")
                .header(ServiceCredential.CALLER, "admin")
                .header("Cookie", "c=d")
                .contentType("application/x-www-form-urlencoded")
                .body("id,dose\np1,1\n")
                .post("/passed/measurements?dryRun=true");
        assertThat(answer.asString()).isEqualTo("{\"rows\": 1}");
        assertThat(answer.header(Paging.REVISION)).isEqualTo("5");
        assertThat(answer.headers().toString()).doesNotContainIgnoringCase("Cookie", ServiceCredential.COUNTS);
        assertThat(cohort.received("/passed/measurements?dryRun=true"))
                .singleElement()
                .satisfies(got -> {
                    assertThat(got.body()).isEqualTo("id,dose\np1,1\n");
                    assertThat(got.headers().get("Authorization"))
                            .containsExactly("Bearer " + Surroundings.SERVICE_TOKEN);
                    assertThat(got.headers().get(ServiceCredential.MEASURED_ONLY))
                            .containsExactly("true");
                    assertThat(got.headers().get(ServiceCredential.CALLER))
                            .singleElement()
                            .asString()
                            .startsWith("oidc%3A");
                    assertThat(got.headers().get("Cookie")).isNull();
                });
    }

    @Test
    void aServicesRefusalIsPassedOnButNotOneOfTheGatewaysCredential() {
        cohort.on("refused/codes", answer(409, "{'status': 409, 'detail': 'It is locked.'}"));
        assertProblem(as("admin").get("/refused/codes"), 409, "It is locked.");
        cohort.on("unknown", answer(404, "{'status': 404, 'detail': 'There is no such study.'}"));
        assertProblem(as("admin").get("/unknown/sets"), 404, "no such study");
        cohort.on("locked-out/codes", answer(401, "{}"));
        assertProblem(as("admin").get("/locked-out/codes"), 502, "cohort-service refused the gateway's credential");
    }

    @Test
    void aServiceThatDiesIsNamedAndHalfAnAnswerNeverLooksWhole() {
        cohort.on("dying/subjects", StandIn.DYING);
        assertProblem(as("admin").body("id\n").post("/dying/subjects"), 503, "cohort-service did not answer");
        sampler.on("dying/sets", exchange -> {
            exchange.getResponseHeaders().set(Paging.REVISION, "5");
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(new byte[1 << 20]);
            exchange.getResponseBody().flush();
            throw new IOException("a handler that throws has its connection dropped");
        });
        assertThatIOException().isThrownBy(() -> as("admin").get("/dying/sets").asByteArray());
    }

    /** An answer that comes at once races with the thread that asked for it, so it takes many requests to tell. */
    @Test
    void theBodyOfAQuickAnswerIsNeverLost() throws IOException {
        cohort.on("quick/codes", answer(409, "{'detail': 'It is locked.'}"));
        for (int callers = 0; callers < 100; callers++) {
            String credentials = "Authorization: Bearer " + token("admin");
            for (int i = 0; i < 25; i++) {
                assertThat(read("", credentials)).contains("Miners");
                assertThat(read("/quick/codes", credentials)).contains("It is locked.");
            }
        }
    }

    @Test
    void eachConnectionIsUsedOnceAndIsNotClosedByTheService() {
        for (int i = 0; i < 3; i++) {
            as("admin").body("id\n").post("/once/subjects").then().statusCode(200);
        }
        assertThat(cohort.received("/once/subjects"))
                .noneMatch(got -> got.headers().containsKey("Connection"))
                .map(StandIn.Received::port)
                .hasSize(3)
                .doesNotHaveDuplicates();
    }

    private static String read(String path, String credentials) throws IOException {
        try (Socket socket = send("127.0.0.1", "GET /api/v1/studies" + path, credentials, "Connection: close")) {
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @Test
    void aReplicaThatIsDownIsPassedOver() {
        for (int i = 0; i < 4; i++) {
            as("viewer").get("/replicated/estimates").then().statusCode(200);
        }
        assertThat(fitter.received("/replicated/estimates")).hasSize(4);
    }

    @Test
    void whileTheCohortServiceIsDownTheOthersServeWhatTheyHave() {
        List.of("sampled", "unheard-of").forEach(study -> cohort.on(study, StandIn.DYING));
        sampler.on("unheard-of/sets", answer(200, "{}", Paging.REVISION, "0"));
        as("analyst").get("/sampled/sets").then().statusCode(200);
        assertProblem(as("analyst").get("/unheard-of/sets"), 503, "cohort-service did not answer");
    }

    @Test
    void theSetsOfAnErasedStudyWithTheSameIdAreNotServed() {
        sampler.on("successor/sets", answer(200, "{'sets': ['erased']}", Paging.REVISION, "2"));
        assertThat(as("analyst")
                        .get("/successor/sets")
                        .then()
                        .statusCode(200)
                        .extract()
                        .asString())
                .doesNotContain("erased");
    }

    @Test
    void aRebuildGoesAboveEveryRevisionThatAServiceHasSeen() {
        fitter.on("rebuilt", answer(200, "{'revision': 9}"));
        as("admin").post("/rebuilt/rebuild").then().statusCode(200);
        assertThat(cohort.received("/rebuilt/rebuild?above=9")).hasSize(1);
    }

    @Test
    void aReadWithAnUnknownParameterIsWarned() {
        assertThat(as("analyst").get("/any/changes?person=1&persn=1").headers().getValues("Warning"))
                .containsExactly("299 countermatch \"unknown parameter persn was ignored\"");
        assertThat(as("analyst")
                        .get("/any/estimates/main/trend?after=1")
                        .headers()
                        .getValues("Warning"))
                .isEmpty();
    }

    @Test
    void anAddressThatCouldBeReadInTwoWaysReachesNoService() throws IOException {
        for (String path : List.of("/twofold/../twofold/codes", "/twofold//codes", "/twofold/subjects/../codes")) {
            assertThat(status(
                            send("127.0.0.1", "GET /api/v1/studies" + path, "Authorization: Bearer " + token("admin"))))
                    .as(path)
                    .isIn(400, 404);
        }
        assertThat(cohort.received("twofold")).isEmpty();
    }

    @Test
    void anUploadThatIsTooLargeIsRefusedBeforeItIsSent() throws IOException {
        assertThat(status(send(
                        "127.0.0.1",
                        "POST /api/v1/studies/large/subjects",
                        "Authorization: Bearer " + token("admin"),
                        "Content-Length: " + (1L << 33))))
                .isEqualTo(413);
    }
}
