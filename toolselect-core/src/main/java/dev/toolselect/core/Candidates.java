package dev.toolselect.core;

import dev.toolselect.core.index.AnalyzedList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;

/**
 * The result of the expand step: the tools to send if the caps allow.
 *
 * @param picks in the order of the result
 * @param pins the positions of the tools that no cap may drop
 * @param byClaim gives the same tools with the strongest claim to a place first
 */
record Candidates(AnalyzedList list, List<Pick> picks, BitSet pins, Supplier<List<Pick>> byClaim) {}
