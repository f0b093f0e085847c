/**
 * Internal: the measuring and scoring of the admitted tools, and what is learned from use.
 *
 * <ol>
 *   <li>{@code Run} reads a conversation once, and cuts it to a bounded number of {@code Passage}s.
 *   <li>{@code Measures} embeds them in one call, matches them with every tool, and shortlists the
 *       likely ones. A match is a cosine, on a scale where the average tool has 0, plus a little
 *       for each point of BM25. Nothing after this waits for a provider or a store.
 *   <li>Each {@code Feature} gives a value for every tool of the shortlist, and the {@code Model}
 *       turns those into the probability that the tool is needed.
 *   <li>{@code Estimate} and {@code Ranking} apply the rules that are guarantees.
 * </ol>
 *
 * <p>A tool's vector is the sum of its description's, that of its name with its argument names and
 * enum values, and its example queries'. In a list of over 256 tools, a first pass on vectors
 * rounded to bytes is within about 0.01, and the best 16 for each text get their exact cosines.
 *
 * <p>BM25 goes by split, stemmed words in any script. The name counts double, and arguments 0.4.
 * Texts that are not English also match by runs of three letters, so inflected words are found.
 */
@NullMarked
package dev.toolselect.core.rank;

import org.jspecify.annotations.NullMarked;
