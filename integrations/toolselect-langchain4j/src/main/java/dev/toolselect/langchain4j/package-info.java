/** Tool selection, tool search and embedding models for LangChain4j. */
@NullMarked
package dev.toolselect.langchain4j;

import org.jspecify.annotations.NullMarked;
