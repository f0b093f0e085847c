package dev.toolselect.testfixtures;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.toolselect.api.StateStore;
import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** The part of {@link VectorStoreContract} that is about {@link VectorStore#state()}. */
abstract class StateContract {
  private static final String NAME = "record";

  /** What is learned about thousands of tools takes this much. */
  private static final int LARGE = 8 << 20;

  final TestResources resources = new TestResources();

  abstract VectorStore createStore() throws Exception;

  abstract Optional<VectorStore> reopenStore() throws Exception;

  /** An update is given the present record, or none, and replaces it. */
  @Test
  public void stateUpdatesSeeThePresentRecord() throws Exception {
    StateStore state = stateOf(firstStore());
    assertEquals(Optional.empty(), state.read(NAME));
    state.update(NAME, appending(1));
    state.update(NAME, appending(2));
    assertRecord(state, NAME, new byte[] {1, 2});
  }

  /** A record of no bytes is still a record. */
  @Test
  public void stateRecordsMayBeEmpty() throws Exception {
    StateStore state = stateOf(firstStore());
    state.update(NAME, appending(1));
    state.update(NAME, present -> new byte[0]);
    assertRecord(state, NAME, new byte[0]);
  }

  /** Megabytes of any bytes come back as they were. */
  @Test
  public void stateRecordsMayBeLarge() throws Exception {
    StateStore state = stateOf(firstStore());
    byte[] content = new byte[LARGE];
    new Random(1).nextBytes(content);
    state.update(NAME, present -> content.clone());
    assertRecord(state, NAME, content);
  }

  /** Names are not folded, trimmed, cut or interpreted. */
  @Test
  public void stateNamesAreOpaque() throws Exception {
    StateStore state = stateOf(firstStore());
    List<String> names = OddTexts.NAMES;
    names.forEach(name -> state.update(name, appending(names.indexOf(name))));
    names.forEach(name -> assertRecord(state, name, new byte[] {(byte) names.indexOf(name)}));
  }

  /** A record and a vector may have the same name. */
  @Test
  public void stateIsApartFromVectors() throws Exception {
    VectorStore store = firstStore();
    StateStore state = stateOf(store);
    store.save(NAME, List.of(ToolVector.of(NAME, NAME, new float[] {1})));
    state.update(NAME, appending(1));
    assertEquals(Set.of(NAME), store.load(NAME, List.of(NAME)).keySet());
    store.remove(NAME, List.of(NAME));
    assertRecord(state, NAME, new byte[] {1});
  }

  /** Writing into an array that went in or came out changes nothing in the store. */
  @Test
  public void stateArraysBelongToTheCaller() throws Exception {
    StateStore state = stateOf(firstStore());
    byte[] given = {1};
    state.update(NAME, present -> given);
    given[0] = 2;
    assertRecord(state, NAME, new byte[] {1});
    state.read(NAME).orElseThrow()[0] = 3;
    assertRecord(state, NAME, new byte[] {1});
  }

  /** The function's own exception passes, the record stays, and the next update works. */
  @Test
  public void stateSurvivesAThrowingFunction() throws Exception {
    StateStore state = stateOf(firstStore());
    state.update(NAME, appending(1));
    RuntimeException refusal = new IllegalStateException("refused");
    Function<Optional<byte[]>, byte[]> throwing =
        present -> {
          present.ifPresent(bytes -> Arrays.fill(bytes, (byte) 9));
          throw refusal;
        };
    for (String name : List.of(NAME, "absent")) {
      assertSame(refusal, assertThrows(RuntimeException.class, () -> state.update(name, throwing)));
    }
    assertEquals(Optional.empty(), state.read("absent"));
    state.update(NAME, appending(2));
    assertRecord(state, NAME, new byte[] {1, 2});
  }

  /** No update is lost among threads, nor between two stores on one storage, from the first on. */
  @Test
  public void stateUpdatesAreAtomic() throws Exception {
    VectorStore first = firstStore();
    List<VectorStore> stores = List.of(first, reopenStore().map(resources::add).orElse(first));
    List<StateStore> states = stores.stream().map(StateContract::stateOf).toList();
    int rounds = 10;
    ConcurrentRun.run(
        thread -> {
          for (int round = 0; round < rounds; round++) {
            states.get(thread % 2).update(NAME, appending(thread));
          }
        });
    assertEquals(
        ConcurrentRun.THREADS * rounds, stateOf(first).read(NAME).orElseThrow().length, "updates");
  }

  /** A record is in the storage when the update returns. */
  @Test
  public void stateIsSafeOnReturn() throws Exception {
    stateOf(firstStore()).update(NAME, appending(1));
    assertRecord(stateOf(secondStore()), NAME, new byte[] {1});
  }

  final VectorStore firstStore() throws Exception {
    return resources.add(createStore());
  }

  final VectorStore secondStore() throws Exception {
    Optional<VectorStore> reopened = reopenStore();
    assumeTrue(reopened.isPresent(), "reopenStore() is not overridden");
    return resources.add(reopened.orElseThrow());
  }

  private static StateStore stateOf(VectorStore store) {
    Optional<StateStore> state = store.state();
    assumeTrue(state.isPresent(), "the store has no state");
    return state.orElseThrow();
  }

  private static Function<Optional<byte[]>, byte[]> appending(int value) {
    return present -> {
      byte[] before = present.orElse(new byte[0]);
      byte[] after = Arrays.copyOf(before, before.length + 1);
      after[before.length] = (byte) value;
      return after;
    };
  }

  private static void assertRecord(StateStore state, String name, byte[] expected) {
    Optional<byte[]> record = state.read(name);
    assertTrue(record.isPresent(), "no record named " + name);
    assertArrayEquals(expected, record.orElseThrow(), name);
  }
}
