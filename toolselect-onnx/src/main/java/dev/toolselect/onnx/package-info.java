/**
 * Embeddings computed in this process, with no network and no key. Start at {@link
 * dev.toolselect.onnx.OnnxEmbeddingProvider}.
 *
 * <p>These files of sentence-transformers give a model folder's defaults:
 *
 * <ul>
 *   <li>{@code modules.json}: The layers and their folders. Every vector is normalised, with or
 *       without a {@code Normalize} layer.
 *   <li>{@code 1_Pooling/config.json}: Mean, CLS or last-token pooling, and {@code include_prompt}
 *       for the mean.
 *   <li>{@code config_sentence_transformers.json}: The prompt {@code query}, and the first of
 *       {@code document}, {@code passage} and {@code corpus}; otherwise the default prompt. With
 *       {@code truncate_dim}, vectors keep that many of their first dimensions.
 *   <li>{@code sentence_bert_config.json}: {@code do_lower_case} and {@code max_seq_length}.
 *       Without the latter, a folder with {@code modules.json} takes {@code model_max_length} from
 *       {@code tokenizer_config.json}.
 *   <li>A dense layer's folder: {@code config.json} and {@code model.safetensors}, if the graph
 *       lacks the layer: 32-bit weights, with {@code Tanh} or {@code Identity}, and {@code
 *       use_residual}.
 * </ul>
 *
 * <p>A layer or pooling that the graph lacks and that cannot be applied is refused by name. So are
 * a chat template that {@code modality_config} asks for, arguments for the tokenizer, {@code
 * query_expansion}, separate lengths for queries and documents, an {@code add_eos_token} that the
 * tokenizer does not follow, and another {@code model_type}, task or output than a sentence
 * embedder's.
 *
 * <p>A graph takes {@code input_ids}. It may also take {@code attention_mask}, {@code
 * token_type_ids}, {@code position_ids} (counted from 0), {@code past_key_values.*} (empty) and
 * {@code use_cache_branch} (false), each in the type that it declares. Its output, in single or
 * half precision, is the first of these that exists:
 *
 * <ol>
 *   <li>{@code sentence_embedding}
 *   <li>{@code last_hidden_state} or {@code token_embeddings}
 *   <li>one of shape {@code [batch, tokens, dimensions]}
 *   <li>one of shape {@code [batch, dimensions]}
 * </ol>
 *
 * <p>Setting {@code pooling} passes over {@code sentence_embedding} only if a trial run shows that
 * output to be the mean, the first or the last of the token vectors. Otherwise it holds further
 * layers, so it is used and a warning is logged.
 *
 * <p>Unigram and BPE use the JDK's Unicode tables, so a character that is new to Unicode may get
 * other ids than in Hugging Face's code. Gemma's 33 MB file loads in a heap of 512 MB, but not of
 * 256 MB, and then keeps about 33 MB.
 *
 * <p>These parts of {@code tokenizer.json} are read, and all added tokens. Its padding and
 * truncation are ignored.
 *
 * <ul>
 *   <li>{@code model}: {@code WordPiece}, {@code Unigram}, {@code BPE}; the last two also with byte
 *       fallback.
 *   <li>{@code normalizer}: {@code BertNormalizer}, {@code Precompiled}, {@code NFC}, {@code NFD},
 *       {@code NFKC}, {@code NFKD}, {@code Lowercase}, {@code StripAccents}, {@code Strip}, {@code
 *       Replace}, {@code Prepend}, {@code Sequence}, or none.
 *   <li>{@code pre_tokenizer}: {@code BertPreTokenizer}, {@code Metaspace}, {@code ByteLevel},
 *       {@code Split}, {@code Whitespace}, {@code WhitespaceSplit}, {@code Digits}, {@code
 *       Sequence}, or none.
 *   <li>{@code post_processor}: {@code TemplateProcessing}, {@code BertProcessing}, {@code
 *       RobertaProcessing}, {@code ByteLevel}, {@code Sequence}, or none.
 * </ul>
 *
 * <p>Any other part is refused by name.
 *
 * <p>A provider behaves as follows:
 *
 * <ul>
 *   <li>Long text: A tool's text loses its end, and a query its middle. Little more than what is
 *       kept is tokenised.
 *   <li>A query with several requests: One run gives the whole query's vector and each part's: the
 *       mean of the part's tokens less 0.3 of the mean of all, which takes out what attention mixed
 *       in. Each part takes a run of its own with other pooling than {@code MEAN}, with dense
 *       layers or a graph's own sentence vector, if the query exceeds {@code maxInputTokens}, or if
 *       a token spans two parts.
 *   <li>Vectors: They have length 1, and are bit for bit the same alone, in a batch and with any
 *       number of threads. Another kind of processor may give slightly different values.
 *   <li>Model id: A hash of the weights (separate data files and dense layers included), tokenizer,
 *       lower-casing, pooling, prefixes, {@code truncate_dim} and {@code maxInputTokens}. Moving
 *       the folder keeps it.
 *   <li>Single calls: Each runs on the calling thread and uses one core. Callers do not wait for
 *       each other.
 *   <li>{@code embedAll}: It adds daemon threads, which end before it returns; batches that overlap
 *       share them. An interrupt throws {@code CancellationException} and stays set.
 *   <li>{@code close()}: It waits for the texts now in the model, then frees it. Any other
 *       embedding throws {@code IllegalStateException}. Closing again does nothing.
 * </ul>
 *
 * <p>To deploy it:
 *
 * <ul>
 *   <li>Platforms. ONNX Runtime's jar (75 MB) serves Linux with glibc and macOS, both on x64 and
 *       ARM64, and Windows on x64. Its telemetry is turned off.
 *   <li>Temporary folder. ONNX Runtime unpacks its native library into {@code java.io.tmpdir} at
 *       each start, so that folder must be writable and allow execution. To skip the unpacking,
 *       extract {@code ai/onnxruntime/native/<platform>/} from its jar and name that folder in
 *       {@code -Donnxruntime.native.path}.
 *   <li>Module path. The module is {@code dev.toolselect.onnx}.
 *   <li>Shaded jars. Keep the resources in {@code dev/toolselect/onnx/}. This library may be
 *       relocated, but {@code ai.onnxruntime} may not, since native code finds its classes by name.
 *   <li>JDK 24 and later warn about native code unless started with {@code
 *       --enable-native-access=ALL-UNNAMED}, or {@code
 *       --enable-native-access=com.microsoft.onnxruntime} on the module path.
 * </ul>
 */
@NullMarked
package dev.toolselect.onnx;

import org.jspecify.annotations.NullMarked;
