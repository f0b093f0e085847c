/**
 * The only package that uses core's internal packages, so that a change there reaches two files
 * here. No part of the API.
 */
@NullMarked
package dev.toolselect.mcp.bridge;

import org.jspecify.annotations.NullMarked;
