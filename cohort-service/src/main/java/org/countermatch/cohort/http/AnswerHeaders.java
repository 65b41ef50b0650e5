package org.countermatch.cohort.http;

import jakarta.ws.rs.container.ContainerResponseContext;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MultivaluedMap;
import org.countermatch.cohort.ledger.Restatements;
import org.countermatch.cohort.ledger.Reversals;
import org.countermatch.cohort.upload.Receipt;
import org.countermatch.io.json.Json;
import org.countermatch.service.http.Paging;
import org.countermatch.service.http.ServiceCredential;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;

/** Repeats in headers what the gateway's audit log needs of an answer, so that it need not read the body. */
public class AnswerHeaders {
    @ServerResponseFilter
    public void add(ContainerResponseContext response) {
        MultivaluedMap<String, Object> headers = response.getHeaders();
        if (response.getEntity() instanceof Receipt receipt) {
            headers.putSingle(Paging.REVISION, receipt.revision());
            headers.putSingle(ServiceCredential.COUNTS, Json.write(receipt.changes()));
        } else if (response.getEntity() instanceof Restatements.Erasure erasure) {
            headers.putSingle(Paging.REVISION, erasure.revision());
            headers.putSingle(ServiceCredential.COUNTS, Json.write(erasure.changes()));
        } else if (response.getEntity() instanceof Reversals.Reopening reopening) {
            headers.putSingle(Paging.REVISION, reopening.revision());
        } else if (response.getEntity() instanceof StudyRoutes.Standing standing) {
            headers.putSingle(Paging.REVISION, standing.revision());
            headers.putSingle(HttpHeaders.ETAG, standing.etag());
        }
    }
}
