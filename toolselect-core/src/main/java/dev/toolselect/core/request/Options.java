package dev.toolselect.core.request;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * A filter's settings, as {@link RequestFilter.Builder} describes them.
 *
 * @param mode what to do with tools that are not selected
 * @param limits how large a body may be
 * @param toolLimit replaces the format's own most tools
 * @param queryPath replaces the format's own query
 * @param toolsPath replaces the format's own tools
 * @param tags whether tags in texts are read
 */
record Options(
    RequestFilter.Mode mode,
    Limits limits,
    OptionalInt toolLimit,
    @Nullable ValuePath queryPath,
    @Nullable ValuePath toolsPath,
    boolean tags) {}
