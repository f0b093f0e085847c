package dev.toolselect.onnx;

/** What loading gives: the way from a text to ids, and from there to token vectors. */
record LoadedModel(Encoder encoder, TokenWindow window, String id, int dimensions) {}
