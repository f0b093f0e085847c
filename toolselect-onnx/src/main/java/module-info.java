/** Local embeddings on ONNX Runtime, with a bundled model. */
module dev.toolselect.onnx {
  requires transitive dev.toolselect.api;
  requires com.fasterxml.jackson.databind;
  requires com.microsoft.onnxruntime;
  // ONNX Runtime logs through it, and as an automatic module cannot say so itself.
  requires java.logging;

  exports dev.toolselect.onnx;
}
