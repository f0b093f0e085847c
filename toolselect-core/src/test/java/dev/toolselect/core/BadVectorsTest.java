package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.outcome;
import static dev.toolselect.core.Tools.reasonOf;
import static dev.toolselect.core.Tools.select;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BadVectorsTest {
  enum Damage {
    NAN,
    INFINITE,
    ZERO,
    SHORT,
    LONG,
    NULL;

    float[] to(float[] vector) {
      return switch (this) {
        case NAN -> endingIn(vector, Float.NaN);
        case INFINITE -> endingIn(vector, Float.NEGATIVE_INFINITY);
        case ZERO -> new float[vector.length];
        case SHORT -> Arrays.copyOf(vector, vector.length - 1);
        case LONG -> Arrays.copyOf(vector, vector.length + 1);
        case NULL -> null;
      };
    }

    private static float[] endingIn(float[] vector, float value) {
      float[] copy = vector.clone();
      copy[copy.length - 1] = value;
      return copy;
    }
  }

  private final FakeProvider provider = new FakeProvider(64);
  private final RecordingStore store = new RecordingStore();
  private final ToolSelectors.Builder builder = ToolSelectors.builder().embeddingProvider(provider);
  private final List<Object> healthy = outcome(select(builder.build(), "refund", SHOP));
  private final ManagedToolSelector selector = builder.store(store).build();

  @ParameterizedTest
  @EnumSource
  void oneBadVectorFailsItsBatch(Damage damage) {
    assertNothingIsKept(
        vectors -> {
          List<float[]> damaged = new ArrayList<>(vectors);
          damaged.set(vectors.size() - 1, damage.to(vectors.get(vectors.size() - 1)));
          return damaged;
        });
  }

  @Test
  void soDoesAMissingVector() {
    assertNothingIsKept(vectors -> vectors.subList(1, vectors.size()));
  }

  @Test
  void soDoesAnEmptyAnswer() {
    assertNothingIsKept(vectors -> List.of());
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NULL")
  void aBadQueryVectorIsNotRemembered(Damage damage) {
    provider.onQuery = damage::to;
    assertThat(reasonOf(select(selector, "refund", SHOP)))
        .isEqualTo(Fallback.Reason.PROVIDER_FAILED);
    provider.onQuery = vector -> vector;
    assertThat(outcome(select(selector, "refund", SHOP))).isEqualTo(healthy);
  }

  @ParameterizedTest
  @EnumSource
  void aBadStoredVectorIsMadeAgain(Damage damage) {
    builder.build().index().sync(SHOP);
    store.onLoad = damage::to;
    assertThat(outcome(select(selector, "refund", SHOP))).isEqualTo(healthy);
  }

  @Test
  void vectorsMadeWhileTheModelChangedAreDropped() {
    provider.onDocuments =
        vectors -> {
          provider.model = "second";
          return vectors;
        };
    assertThat(reasonOf(select(selector, "refund", SHOP)))
        .isEqualTo(Fallback.Reason.MODEL_MISMATCH);
    assertThat(store.saved).isEmpty();
  }

  private void assertNothingIsKept(UnaryOperator<List<float[]>> fault) {
    provider.onDocuments = fault;
    assertThat(reasonOf(select(selector, "refund", SHOP)))
        .isEqualTo(Fallback.Reason.PROVIDER_FAILED);
    assertThatExceptionOfType(SelectionException.class)
        .isThrownBy(() -> selector.index().sync(SHOP));
    assertThat(store.saved).isEmpty();
    provider.onDocuments = vectors -> vectors;
    assertThat(outcome(select(selector, "refund", SHOP))).isEqualTo(healthy);
    assertThat(store.saved).hasSameSizeAs(SHOP);
  }
}
