package org.countermatch.cohort.upload;

import org.countermatch.cohort.slips.Alarm;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.core.cohort.Batch;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Guard;
import org.countermatch.intake.people.BatchRecipient;
import org.countermatch.intake.sets.AdoptedSets;
import org.countermatch.intake.table.Reading;
import org.countermatch.io.Source;

/** The upload of sets that another program drew. A case's record has the ids of its adopted controls. */
public record Adoptions(StudyRow row, StoredPeople people) {
    /** Stores the sets, and raises an alarm for those of them that change and cannot be used as they are. */
    public Reading upload(Source source, Upload upload) {
        Ids known = people.ids(row.id, null);
        Reading reading = AdoptedSets.read(row.study(), source, id -> known.find(id) >= 0, new BatchRecipient() {
            @Override
            public void accept(Batch batch) {
                Cohort sent = batch.people();
                sent.adopters()
                        .forEach(person -> sent.adopt(
                                person,
                                sent.adopted(person).stream()
                                        .filter(id -> !upload.skips(id))
                                        .toList()));
                upload.accept(batch);
            }

            @Override
            public void finish() {
                upload.finish();
            }
        });
        Ids changed = people.history(row.id).changedBy(row.revision + 1);
        upload.outcome()
                .raise(Sampler.over(row.study(), people.all(row.id, false), row.horizon())
                        .doubtsOfAdoption(id -> changed.find(id) >= 0)
                        .stream()
                        .map(doubt -> new Alarm(Guard.ADOPTION, doubt))
                        .toList());
        return reading;
    }
}
