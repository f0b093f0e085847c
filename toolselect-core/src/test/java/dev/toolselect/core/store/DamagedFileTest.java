package dev.toolselect.core.store;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.store.Stores.fileNames;
import static dev.toolselect.core.store.Stores.held;
import static dev.toolselect.core.store.Stores.put;
import static dev.toolselect.core.store.Stores.save;
import static dev.toolselect.core.store.Stores.selector;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.StoreException;
import dev.toolselect.core.CapturedLog;
import dev.toolselect.core.Waiting;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The offsets here are those that LogHeader and LogRecord describe. */
@Timeout(300)
@SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole array.
class DamagedFileTest {
  private static final int HEADER = 40;
  private static final int RECORDS = 3;

  @TempDir Path folder;
  private Path file;
  private Path aside;
  private byte[] sound;
  private int recordSize;

  @BeforeEach
  void writeASmallFile() throws IOException {
    file = folder.resolve("tools.index");
    aside = folder.toRealPath().resolve("tools.index.damaged-1");
    save(FileVectorStore.open(file), 0, 1, 2);
    sound = Files.readAllBytes(file);
    recordSize = (sound.length - HEADER) / RECORDS;
    Files.delete(folder.resolve("tools.index.lock"));
  }

  @Test
  void aCutAtAnyLengthKeepsTheRecordsBeforeIt() throws IOException {
    for (int length = 1; length < sound.length; length++) {
      int whole = Math.max(0, length - HEADER) / recordSize;
      assertRecovers(
          Arrays.copyOf(sound, length), IntStream.range(0, whole).boxed().toList(), "cut short");
    }
  }

  @Test
  void aFlipAtAnyPositionCostsAtMostItsRecord() throws IOException {
    for (int at = 0; at < sound.length; at++) {
      int lost = Math.floorDiv(at - HEADER, recordSize);
      List<Integer> kept = IntStream.range(0, RECORDS).filter(n -> n != lost).boxed().toList();
      assertRecovers(flipped(sound, at), kept, "checksum");
    }
  }

  @Test
  void recordsAreFoundAgainAfterMissingBytes() throws IOException {
    ByteBuffer shorter = ByteBuffer.allocate(sound.length - 5);
    shorter.put(sound, 0, HEADER + 20).put(sound, HEADER + 25, sound.length - HEADER - 25);
    assertRecovers(shorter.array(), List.of(1, 2), "cut short");
  }

  @Test
  void soundRecordsInTheWrongPlaceAreDamage() throws IOException {
    byte[] repeated = sound.clone();
    System.arraycopy(sound, HEADER, repeated, HEADER + recordSize, recordSize);
    assertRecovers(repeated, List.of(0, 2), "not those that its header names");
  }

  @Test
  void anUnfinishedWriteOfAnyLengthIsNoDamage() throws IOException {
    save(FileVectorStore.open(file), 3, 4);
    byte[] torn = Files.readAllBytes(file);
    System.arraycopy(sound, 0, torn, 0, HEADER);
    for (int length = sound.length; length <= torn.length; length++) {
      FileVectorStore store = FileVectorStore.open(Files.write(file, Arrays.copyOf(torn, length)));
      assertThat(held(store, 9)).containsExactly(0, 1, 2);
      save(store, 5);
      assertThat(held(FileVectorStore.open(file), 9)).containsExactly(0, 1, 2, 5);
      assertThat(store.problems()).isEmpty();
      assertThat(file).hasSize(sound.length + recordSize);
    }
  }

  @Test
  void anEmptyFileIsANewStore() throws IOException {
    FileVectorStore store = FileVectorStore.open(Files.write(file, new byte[0]));
    save(store, 5);
    assertThat(held(FileVectorStore.open(file), 9)).containsExactly(5);
    assertThat(store.problems()).isEmpty();
  }

  @Test
  void damageUnderAnOpenStoreIsNoticedAndNoEarlierEvidenceIsOverwritten() throws IOException {
    Files.writeString(aside, "earlier");
    FileVectorStore store = FileVectorStore.open(file);
    assertThat(held(store, 9)).hasSize(RECORDS);
    byte[] damaged = flipped(sound, sound.length - 1);
    Files.write(file, damaged);
    assertThat(held(store, 9)).containsExactly(0, 1);
    assertThat(aside).hasContent("earlier");
    assertThat(folder.resolve("tools.index.damaged-2")).hasBinaryContent(damaged);
  }

  @Test
  void compactionDoesNotHideDamage() throws IOException {
    FileVectorStore store = FileVectorStore.open(file);
    put(store, "big", new byte[2_000_000]);
    Files.write(file, flipped(Files.readAllBytes(file), HEADER + 1));
    put(store, "big", new byte[1]);
    assertThat(store.problems()).singleElement().asString().contains(aside.toString());
    assertThat(held(store, 9)).containsExactly(1, 2);
  }

  @Test
  void storesThatMeetTheSameDamageSetItAsideOnce() throws IOException {
    Files.write(file, flipped(sound, HEADER));
    assertThat(Waiting.together(8, thread -> held(FileVectorStore.open(file), 9)))
        .containsOnly(List.of(1, 2));
    assertThat(fileNames(folder))
        .containsExactly("tools.index", "tools.index.damaged-1", "tools.index.lock");
  }

  @Test
  void aSelectorWarnsOnceAndEmbedsOnlyWhatWasLost() throws IOException {
    selector(FileVectorStore.open(file)).index().sync(SHOP);
    Files.write(file, flipped(Files.readAllBytes(file), sound.length + 200));
    try (CapturedLog log = new CapturedLog()) {
      var selector = selector(FileVectorStore.open(file));
      assertThat(selector.index().sync(SHOP).embedded()).isOne();
      assertThat(names(select(selector, "refund", SHOP))).startsWith("process_refund");
      assertThat(log.warnings()).singleElement().asString().contains("is damaged", "set aside");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"[]", "\n", "{\"tools\": [{\"name\": \"a\", \"description\": \"b\"}]}"})
  void aForeignFileIsRefusedAndLeftAlone(String content) throws IOException {
    assertRefused(content.getBytes(UTF_8), "is not a toolselect store");
  }

  @Test
  void aNewerVersionIsRefusedByNameAndLeftAlone() throws IOException {
    ByteBuffer newer = littleEndian(sound.clone()).putInt(12, 7);
    newer.putInt(16, crc(newer.array(), 0, 16));
    assertRefused(newer.array(), "has format version 7, and this release reads version 1");
  }

  /** Half of the mutations get right checksums, or they would never reach the parser. */
  @Test
  void noMutationHangsOrThrowsAnythingUndocumented() throws IOException {
    Random random = new Random(4);
    int[] extremes = {0, -1, 1, 13, Integer.MAX_VALUE, Integer.MIN_VALUE, 0x7fff0000, recordSize};
    int recovered = 0;
    for (int round = 0; round < 600; round++) {
      ByteBuffer bytes = littleEndian(sound.clone());
      for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
        int value = random.nextBoolean() ? extremes[random.nextInt(8)] : random.nextInt();
        bytes.putInt(random.nextInt(sound.length - 3), value);
      }
      if (random.nextBoolean()) {
        bytes.putInt(36, crc(bytes.array(), 0, 36));
        for (int at = HEADER; at < sound.length; at += recordSize) {
          bytes.putInt(at + 4, crc(bytes.array(), at + 12, recordSize - 12));
          bytes.putInt(at + 8, crc(bytes.array(), at, 8));
        }
      }
      int length = random.nextBoolean() ? sound.length : 1 + random.nextInt(2 * sound.length);
      byte[] mutant = Arrays.copyOf(bytes.array(), length);
      FileVectorStore store = FileVectorStore.open(Files.write(file, mutant));
      try {
        store.load(Stores.MODEL, List.of("key0", "key1", "key2"));
      } catch (StoreException e) {
        assertThat(e).hasMessageContaining("is not a toolselect store");
        assertThat(file).hasBinaryContent(mutant);
        continue;
      }
      assertThat(FileVectorStore.open(file).problems()).as("round %d", round).isEmpty();
      recovered += Files.deleteIfExists(aside) ? 1 : 0;
    }
    assertThat(recovered).isGreaterThan(400);
  }

  private void assertRecovers(byte[] damaged, List<Integer> kept, String why) throws IOException {
    FileVectorStore store = FileVectorStore.open(Files.write(file, damaged));
    assertThat(held(store, 9)).isEqualTo(kept);
    assertThat(store.problems())
        .singleElement()
        .asString()
        .contains(file + " is damaged", why, "kept: " + kept.size(), aside.toString());
    assertThat(aside).hasBinaryContent(damaged);

    FileVectorStore next = FileVectorStore.open(file);
    assertThat(held(next, 9)).isEqualTo(kept);
    assertThat(next.problems()).isEmpty();
    Files.delete(aside);
  }

  private void assertRefused(byte[] content, String why) throws IOException {
    FileVectorStore store = FileVectorStore.open(Files.write(file, content));
    assertThatThrownBy(() -> save(store, 0))
        .isInstanceOf(StoreException.class)
        .hasMessageContainingAll(file.toString(), why);
    assertThat(store.problems()).singleElement().asString().contains(why);
    try (CapturedLog log = new CapturedLog()) {
      assertThat(select(selector(store), "refund", SHOP).fallback()).isEmpty();
      assertThat(log.text()).contains(why);
    }
    assertThat(file).hasBinaryContent(content);
    assertThat(fileNames(folder)).containsExactly("tools.index");
  }

  private static byte[] flipped(byte[] bytes, int at) {
    byte[] copy = bytes.clone();
    copy[at] ^= (byte) (1 << (at % 8));
    return copy;
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static int crc(byte[] bytes, int from, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, from, length);
    return (int) crc.getValue();
  }
}
