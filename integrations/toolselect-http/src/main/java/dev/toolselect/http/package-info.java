/** Interceptors that put an HTTP client's requests through a request filter. */
@NullMarked
package dev.toolselect.http;

import org.jspecify.annotations.NullMarked;
