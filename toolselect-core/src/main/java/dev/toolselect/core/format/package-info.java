/**
 * Reads tool lists, query files and examples files.
 *
 * <p>Content that starts with a bracket, comments aside, is JSON or JSON Lines. It may have
 * comments ({@code //}, {@code #} and blocks), trailing commas and blank lines. YAML that starts
 * with a bracket needs a file name that ends in {@code .yaml} or {@code .yml}. A Markdown code
 * fence around the content is ignored. A key that occurs twice in one object is an error, and so is
 * a number of more than 1,000 digits.
 *
 * <p>YAML needs the optional dependency {@code org.yaml:snakeyaml}, version 2, and on the module
 * path {@code --add-modules org.yaml.snakeyaml}. Anchors, aliases, merge keys and several documents
 * work. Aliases may add 100 times the content's length: at least 1 MiB, and at most the size limit.
 * Dates, {@code yes}, {@code no} and {@code 010} stay text. Custom tags, {@code .inf} and {@code
 * .nan} are refused. So are a line of over 1,000,000 characters, control characters and Unicode's
 * line separators.
 *
 * <p>UTF-8, UTF-16 and UTF-32 are recognised with or without a byte-order mark, and LF, CRLF and CR
 * all end a line. A code page is never guessed. A reader's charset applies only to content that is
 * not Unicode, so one reader serves files of both kinds. UTF-8 with a few stray bytes is refused
 * whatever the charset.
 *
 * <p>The content and its parsed tree are held in memory while reading, so a large file needs a heap
 * many times its size.
 */
@NullMarked
package dev.toolselect.core.format;

import org.jspecify.annotations.NullMarked;
