package dev.toolselect.core.rank;

import dev.toolselect.core.index.Vectors;

/**
 * Some tools' vectors, seen from the centre of their list. What all tools of a list have in common
 * then counts for nothing, and a cosine tells far better whether two serve the same field.
 */
final class CentredVectors {
  private final float[] centre;
  private final float[][] vectors;

  /** One over each vector's distance from the centre; 0 for a tool without a vector. */
  private final float[] scales;

  CentredVectors(float[] centre, float[][] vectors) {
    this.centre = centre;
    this.vectors = vectors;
    scales = new float[vectors.length];
    float squared = Vectors.dot(centre, centre);
    for (int i = 0; i < scales.length; i++) {
      if (vectors[i].length == centre.length) {
        float distance = 1 - 2 * Vectors.dot(centre, vectors[i]) + squared;
        scales[i] = 1 / (float) Math.sqrt(Math.max(0.01f, distance));
      }
    }
  }

  boolean isEmpty() {
    return vectors.length == 0;
  }

  /** Returns the weighted sum of some of the vectors, each at length 1. */
  float[] sum(int[] indexes, float[] weights) {
    float[] sum = new float[centre.length];
    float total = 0;
    for (int i = 0; i < indexes.length; i++) {
      float weight = weights[i] * scales[indexes[i]];
      if (weight > 0) {
        Vectors.add(sum, weight, vectors[indexes[i]]);
        total += weight;
      }
    }
    Vectors.add(sum, -total, centre);
    return sum;
  }

  /** Returns each vector's dot product with such a sum. */
  float[] dots(float[] sum) {
    float offset = Vectors.dot(sum, centre);
    float[] dots = new float[vectors.length];
    for (int i = 0; i < dots.length; i++) {
      dots[i] = scales[i] == 0 ? 0 : (Vectors.dot(sum, vectors[i]) - offset) * scales[i];
    }
    return dots;
  }
}
