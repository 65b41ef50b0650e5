package org.countermatch.core.sampling.pool;

import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;

/** One stratum of one risk set: how many are at risk in it, and those of them with the lowest priorities. */
public final class Lottery {
    private record Ticket(String id, long priority) {}

    /** Puts an adopted control's priority below anyone else's. */
    private static final long HEAD_START = 1L << Integer.SIZE;

    private final Priorities.Order order;
    private final Set<String> adopted;
    private final int places;
    private final Comparator<Ticket> ranking;
    private final PriorityQueue<Ticket> worstFirst;
    private int atRisk;

    public Lottery(Priorities.Order order, int places) {
        this(order, places, Set.of());
    }

    /** The adopted go before everyone else. A search passes over them, so each has to be offered as a candidate, before it. */
    public Lottery(Priorities.Order order, int places, Set<String> adopted) {
        this.adopted = adopted;
        this.order = order;
        this.places = places;
        ranking = Comparator.comparingLong(Ticket::priority).thenComparing(Ticket::id, order::settle);
        worstFirst = new PriorityQueue<>(1, ranking.reversed());
    }

    public int atRisk() {
        return atRisk;
    }

    public int taken() {
        return worstFirst.size();
    }

    public void count(int people) {
        atRisk += people;
    }

    /** No priority above this can win a place. */
    public long bar() {
        if (worstFirst.size() < places) {
            return Long.MAX_VALUE;
        }
        return places == 0 ? -1 : worstFirst.element().priority();
    }

    int places() {
        return places;
    }

    public void offer(Candidate candidate) {
        enter(candidate.id(), order.priority(candidate.hash) - (adopted.contains(candidate.id()) ? HEAD_START : 0));
    }

    void offer(String id, long priority) {
        if (!adopted.contains(id)) {
            enter(id, priority);
        }
    }

    private void enter(String id, long priority) {
        if (priority <= bar()) {
            worstFirst.add(new Ticket(id, priority));
            if (worstFirst.size() > places) {
                worstFirst.remove();
            }
        }
    }

    public boolean holds(String id) {
        return worstFirst.stream().anyMatch(ticket -> ticket.id().equals(id));
    }

    /** In order of priority. */
    public List<String> winners() {
        return worstFirst.stream().sorted(ranking).map(Ticket::id).toList();
    }
}
