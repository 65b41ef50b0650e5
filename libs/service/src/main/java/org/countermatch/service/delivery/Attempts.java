package org.countermatch.service.delivery;

import java.util.UUID;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.BooleanSupplier;
import org.countermatch.service.database.Sql;

/**
 * Stops a study that is too large for the heap from ending the process at every start. Each attempt is written down before it
 * begins and struck out when it ends, so those that stay are deaths. The last attempt runs alone, which clears a study that only
 * happened to be in hand.
 */
public final class Attempts {
    public static final int MOST = 3;
    /** These rows have to outlast this process, not the database, so they wait for no disk or standby. */
    private static final String UNHURRIED = "set_config('synchronous_commit', 'off', true)";

    private final Sql sql;
    private final long heap;
    private final String process = UUID.randomUUID().toString();
    private final ReadWriteLock turns = new ReentrantReadWriteLock(true);

    /** Deaths with a smaller heap than this, in bytes, do not count. */
    Attempts(Sql sql, long heap) {
        this.sql = sql;
        this.heap = heap;
    }

    /**
     * Does the work, and counts it as an attempt.
     *
     * @param task anything that changes when the work is worth trying afresh
     * @param work says whether it did anything. Finding that another replica is at it clears nobody's deaths
     * @throws Inbox.FaultException if the task has had all its attempts
     */
    public boolean run(String job, String study, String task, BooleanSupplier work) {
        // A heap of one size is reported a little differently from time to time.
        long deaths = sql.number(
                "select count(*) from attempt where job = ? and study = ? and task = ? and process <> ? and heap * 1.2 > ?",
                job,
                study,
                task,
                process,
                heap);
        if (deaths >= MOST) {
            throw new Inbox.FaultException("a " + job + " ended the service " + MOST
                    + " times, most likely for want of memory; it is tried again on a larger heap, or after a rebuild");
        }
        Lock turn = deaths == MOST - 1 ? turns.writeLock() : turns.readLock();
        turn.lock();
        try {
            sql.update(
                    "insert into attempt select ?, ?, ?, ?, ? from " + UNHURRIED
                            + " on conflict (job, study, process) do update set task = excluded.task",
                    job,
                    study,
                    process,
                    task,
                    heap);
            boolean done = work.getAsBoolean();
            strikeOut(job, study, done ? "%" : process);
            return done;
        } catch (OutOfMemoryError e) {
            // The process lives on, unless it is told to exit. It counts all the same.
            sql.update(
                    "update attempt set process = gen_random_uuid() where job = ? and study = ? and process = ?",
                    job,
                    study,
                    process);
            throw e;
        } catch (RuntimeException e) {
            strikeOut(job, study, process);
            throw e;
        } finally {
            turn.unlock();
        }
    }

    private void strikeOut(String job, String study, String processes) {
        sql.update(
                "delete from attempt using " + UNHURRIED + " where job = ? and study = ? and process like ?",
                job,
                study,
                processes);
    }
}
