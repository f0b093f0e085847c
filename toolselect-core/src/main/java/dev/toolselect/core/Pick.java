package dev.toolselect.core;

import dev.toolselect.api.SelectedTool;

/**
 * A tool on its way into a selection.
 *
 * @param position its position in the list
 * @param cause the position of the tool that brought it, or -1
 */
record Pick(int position, SelectedTool.Reason reason, int cause) {

  Pick(int position, SelectedTool.Reason reason) {
    this(position, reason, -1);
  }
}
