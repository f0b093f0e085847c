package dev.toolselect.core.store;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;

/** The bytes of a store file, open for the length of one call. */
interface ByteSource extends Closeable {
  long length() throws IOException;

  byte[] read(long position, int count) throws IOException;

  @Override
  default void close() throws IOException {}

  static ByteSource of(byte[] bytes) {
    return new ByteSource() {
      @Override
      public long length() {
        return bytes.length;
      }

      @Override
      public byte[] read(long position, int count) throws IOException {
        if (position + count > bytes.length) {
          throw new EOFException();
        }
        return Arrays.copyOfRange(bytes, (int) position, (int) position + count);
      }
    };
  }

  /** Opens a file. One that does not exist is empty. */
  static ByteSource of(Path path) throws IOException {
    try {
      // Opening a named pipe would block, and a device must never be renamed over.
      if (!Files.readAttributes(path, BasicFileAttributes.class).isRegularFile()) {
        throw new FileSystemException(path.toString(), null, "not a regular file");
      }
    } catch (NoSuchFileException e) {
      return of(new byte[0]);
    }
    // Not a FileChannel, which an interrupt closes.
    RandomAccessFile file = new RandomAccessFile(path.toFile(), "r");
    return new ByteSource() {
      @Override
      public long length() throws IOException {
        return file.length();
      }

      @Override
      public byte[] read(long position, int count) throws IOException {
        byte[] bytes = new byte[count];
        file.seek(position);
        file.readFully(bytes);
        return bytes;
      }

      @Override
      public void close() throws IOException {
        file.close();
      }
    };
  }
}
