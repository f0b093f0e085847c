package dev.toolselect.core.index;

/** The rows that have one term, and its frequency in each, as a range of two arrays. */
@SuppressWarnings("ArrayRecordComponent")
record Postings(int[] rows, float[] frequencies, int from, int to) {}
