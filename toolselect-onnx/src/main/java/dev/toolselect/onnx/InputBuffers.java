package dev.toolselect.onnx;

import ai.onnxruntime.OnnxJavaType;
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
  private final List<ModelSignature.Input> inputs;
  private final Map<String, OnnxTensor> tensors = new HashMap<>();
  private ByteBuffer memory = ByteBuffer.allocateDirect(0);

  InputBuffers(List<ModelSignature.Input> inputs) {
    this.inputs = inputs;
  }

  /** Returns the tensors for one unpadded text. They are valid until {@link #release}. */
  Map<String, OnnxTensor> fill(OrtEnvironment environment, long[] ids) throws OrtException {
    int stride = ids.length * Long.BYTES;
    if (memory.capacity() < stride * inputs.size()) {
      memory = ByteBuffer.allocateDirect(2 * stride * inputs.size());
    }
    long[] shape = {1, ids.length};
    for (int i = 0; i < inputs.size(); i++) {
      ModelSignature.Input input = inputs.get(i);
      ByteBuffer data = memory.slice(i * stride, stride).order(ByteOrder.nativeOrder());
      boolean isIds = input.name().equals(ModelSignature.IDS);
      long constant = input.name().equals(ModelSignature.MASK) ? 1 : 0;
      for (long id : ids) {
        long value = isIds ? id : constant;
        if (input.wide()) {
          data.putLong(value);
        } else {
          data.putInt((int) value);
        }
      }
      OnnxJavaType type = input.wide() ? OnnxJavaType.INT64 : OnnxJavaType.INT32;
      tensors.put(input.name(), OnnxTensor.createTensor(environment, data.flip(), shape, type));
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
