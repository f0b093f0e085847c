package dev.toolselect.core.request;

import dev.toolselect.api.StateStore;
import dev.toolselect.core.request.json.BodyLimits;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A filter's settings, as {@link RequestFilter.Builder} describes them. */
record FilterSettings(
    RequestFilter.Mode mode,
    BodyLimits limits,
    OptionalInt toolLimit,
    @Nullable JsonPath queryPath,
    @Nullable JsonPath toolsPath,
    boolean tags,
    @Nullable String model,
    @Nullable StateStore memory,
    boolean shadow) {}
