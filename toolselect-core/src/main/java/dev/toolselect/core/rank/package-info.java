/**
 * Internal: the rank step, which scores every admitted tool.
 *
 * <ul>
 *   <li>Meaning. A tool's vector is the sum of its description's, that of its name with its
 *       argument names and enum values, and its example queries'. In a list of over 256 tools, a
 *       first pass on vectors rounded to bytes is within about 0.01, and the best 16 for each text
 *       get their exact cosines.
 *   <li>Keywords. BM25 over split, stemmed words in any script. The name counts double, and
 *       arguments 0.4. The hybrid ranker adds 0.025 a point to a cosine calibrated from 0 (the
 *       average tool) to 1, so the same weight suits any model. For one clause, the semantic
 *       ranker's score is the cosine itself.
 *   <li>Other languages. Examples and descriptions that are not English also match by runs of three
 *       letters, so inflected words and compounds are found. Where the model cannot read a query's
 *       script, the best keyword match outweighs its cosines.
 *   <li>Examples for some tools. Examples raise a tool's score for any request, so the tools
 *       without them are levelled with those that have them.
 *   <li>Clauses. A message is split at sentences, commas and conjunctions into at most eight parts,
 *       and a tool scores by the whole and by its best part.
 *   <li>Inferred prerequisites. A tool that requires {@code movie_id} lifts the tools of its
 *       category, or else of its server, that search or list movies, or return that id. So does a
 *       description that names another tool. A getter of the current user supplies {@code user_id},
 *       and a tool that gives coordinates supplies {@code latitude}. A plainly named
 *       general-purpose tool, such as {@code write_file}, has its lead over the average tool
 *       doubled, up to fourth place. These compete within {@code topK}; declared prerequisites come
 *       on top of it.
 *   <li>Exact names. A tool that the user names, with or without its server's prefix, ranks first.
 *       A name that is a plain word, such as {@code search}, counts only in quotes or as the whole
 *       query.
 * </ul>
 *
 * <p>Of a run, the built-in rankers read:
 *
 * <ul>
 *   <li>The user's words: The latest message, apart from what a client added.
 *   <li>History: Up to three turns before a message that is short or says little about any tool.
 *   <li>Goal: Up to seven earlier messages, once there is a system prompt or a call.
 *   <li>The model's words: The last 300 characters that it has said in this turn.
 *   <li>Instructions: The first 400 characters of the system prompt.
 *   <li>Companions: The last six tools called: similar tools, those that take their outputs, and
 *       those of their category or server. With learning, those that were used with them.
 *   <li>Results: The first 32 distinct words of the latest result.
 *   <li>Copies: Of tools that differ only in their server's prefix, the one that the user names or
 *       the run has used keeps its place, and the others sink.
 * </ul>
 *
 * <p>A new request keeps five of every six places for its own tools, and one that is under way
 * every other place. A tool's result is not trusted. It lifts at most three tools, never past the
 * user's three best matches, and never one that is excluded.
 */
@NullMarked
package dev.toolselect.core.rank;

import org.jspecify.annotations.NullMarked;
