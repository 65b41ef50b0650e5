package org.countermatch.formats.parquet;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.MemoryBudget;
import org.countermatch.io.Limits;
import shaded.parquet.org.apache.thrift.TBase;
import shaded.parquet.org.apache.thrift.TException;
import shaded.parquet.org.apache.thrift.protocol.TCompactProtocol;
import shaded.parquet.org.apache.thrift.protocol.TList;
import shaded.parquet.org.apache.thrift.protocol.TMap;
import shaded.parquet.org.apache.thrift.protocol.TStruct;
import shaded.parquet.org.apache.thrift.transport.TIOStreamTransport;

/** Reads Parquet's footer and page headers with the format's own classes, within a budget and a depth. */
final class Thrift extends TCompactProtocol {
    private final MemoryBudget budget = new MemoryBudget();
    private int depth;

    private Thrift(InputStream in, long length) throws TException {
        super(new TIOStreamTransport(in), length, length);
    }

    /** No text or list in the structure may be longer than the length. */
    static <T extends TBase<?, ?>> T read(T structure, InputStream in, long length) throws IOException {
        try {
            structure.read(new Thrift(in, length));
            return structure;
        } catch (TException e) {
            throw new IOException(e);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    @Override
    public TStruct readStructBegin() throws TException {
        enter(MemoryBudget.ENTRY);
        return super.readStructBegin();
    }

    @Override
    public void readStructEnd() throws TException {
        depth--;
        super.readStructEnd();
    }

    /** A set starts here too. */
    @Override
    public TList readListBegin() throws TException {
        TList list = super.readListBegin();
        enter(32L * list.size);
        return list;
    }

    @Override
    public void readListEnd() {
        depth--;
    }

    @Override
    public void readSetEnd() {
        depth--;
    }

    @Override
    public TMap readMapBegin() throws TException {
        throw new TException("Parquet has no maps in its metadata");
    }

    private void enter(long bytes) {
        try {
            BinaryInput.check(++depth <= Limits.NESTING);
            budget.take(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
