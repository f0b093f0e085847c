package dev.toolselect.benchmarks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** Times calls that take turns in one JVM, in microseconds. */
final class InTurn {

  /** One side's call for a turn, prepared outside the timed part. */
  interface Side extends IntFunction<Supplier<?>> {}

  private InTurn() {}

  /** Returns each side's median. Each first runs alone, to embed the tools and be compiled. */
  static double[] medians(int seconds, Side... sides) {
    long nanos = TimeUnit.SECONDS.toNanos(seconds);
    for (Side side : sides) {
      Objects.requireNonNull(side.apply(0).get());
      int turn = 0;
      for (long start = System.nanoTime(); System.nanoTime() - start < nanos / 4; ) {
        Objects.requireNonNull(side.apply(turn++).get());
      }
    }
    List<long[]> turns = new ArrayList<>();
    for (long start = System.nanoTime(); System.nanoTime() - start < nanos / 2; ) {
      long[] times = new long[sides.length];
      for (int side = 0; side < sides.length; side++) {
        Supplier<?> call = sides[side].apply(turns.size());
        long before = System.nanoTime();
        Objects.requireNonNull(call.get());
        times[side] = System.nanoTime() - before;
      }
      turns.add(times);
    }

    double[] medians = new double[sides.length];
    Arrays.setAll(
        medians,
        side ->
            turns.stream().mapToLong(times -> times[side]).sorted().toArray()[turns.size() / 2]
                / 1e3);
    return medians;
  }
}
