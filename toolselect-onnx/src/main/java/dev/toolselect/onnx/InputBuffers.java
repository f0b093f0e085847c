package dev.toolselect.onnx;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The inputs of one run at a time, in direct memory that is used again. Given an array, ONNX
 * Runtime would allocate such memory on each run and leave it to the garbage collector.
 */
final class InputBuffers {
  private final List<ModelInput> inputs;
  private final Map<String, OnnxTensor> tensors = new HashMap<>();
  private ByteBuffer memory = ByteBuffer.allocateDirect(0);

  InputBuffers(List<ModelInput> inputs) {
    this.inputs = inputs;
  }

  /** Returns the tensors for one unpadded text. They are valid until {@link #release}. */
  Map<String, OnnxTensor> fill(OrtEnvironment environment, long[] ids) throws OrtException {
    int stride = ids.length * Long.BYTES;
    if (memory.capacity() < stride * inputs.size()) {
      memory = ByteBuffer.allocateDirect(2 * stride * inputs.size());
    }
    for (int i = 0; i < inputs.size(); i++) {
      ModelInput input = inputs.get(i);
      ByteBuffer data = memory.slice(i * stride, stride).order(ByteOrder.nativeOrder());
      input.write(ids, data);
      long[] shape = input.shape(ids.length);
      tensors.put(input.name, OnnxTensor.createTensor(environment, data.flip(), shape, input.type));
    }
    return tensors;
  }

  void release() {
    for (OnnxTensor tensor : tensors.values()) {
      tensor.close();
    }
    tensors.clear();
  }
}
