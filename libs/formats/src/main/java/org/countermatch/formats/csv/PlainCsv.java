package org.countermatch.formats.csv;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * Reads lines of UTF-8 for as long as they are plain: no quote or line break within a cell, and nothing after a closing
 * quote. While one block's lines are taken, a second thread reads and scans the next.
 *
 * @param beyondAscii whether the file is known to be valid UTF-8. If not, a line with any other letter is not plain
 */
public record PlainCsv(char separator, int mostCells, boolean beyondAscii) {
    /** What {@link #read} returns when no line is left over. */
    public static final long DONE = Long.MAX_VALUE;

    /** Takes each line, counted from 1, and says whether to go on. The cells are valid only during the call. */
    public interface Visitor {
        boolean visit(long line, PlainCells cells);
    }

    /** Returns the first line that is not plain, which it has not visited. */
    public long read(InputStream in, Visitor visitor) throws IOException {
        return read(in, Block.BYTES, visitor);
    }

    long read(InputStream in, int blockBytes, Visitor visitor) throws IOException {
        Block block = new Block(blockBytes, separator, mostCells, beyondAscii).fill(in, null);
        Block spare = new Block(block.last ? 0 : blockBytes, separator, mostCells, beyondAscii);
        PlainCells cells = new PlainCells(block);
        ExecutorService ahead = Executors.newSingleThreadExecutor(task -> {
            Thread thread = new Thread(task, "read-ahead");
            thread.setDaemon(true);
            return thread;
        });
        try {
            for (long line = 1; ; line += spare.lines) {
                Block current = block;
                Block following = spare;
                Future<Block> next =
                        block.last || block.interrupted ? null : ahead.submit(() -> following.fill(in, current));
                if (!visit(block, line, cells, visitor)) {
                    return DONE;
                }
                if (next == null) {
                    return block.interrupted ? line + block.lines : DONE;
                }
                spare = block;
                block = await(next);
            }
        } finally {
            ahead.shutdownNow();
        }
    }

    private static boolean visit(Block block, long firstLine, PlainCells cells, Visitor visitor) {
        for (int line = 0; line < block.lines; line++) {
            cells.moveTo(block, line);
            if (!visitor.visit(firstLine + line, cells)) {
                return false;
            }
        }
        return true;
    }

    private static Block await(Future<Block> block) throws IOException {
        try {
            return block.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
        }
    }
}
