package dev.toolselect.core.index;

/** Something that some tools of a list have, and that a step looks for in each selection. */
public enum Trait {
  /** It has examples, its own or a file's. */
  EXAMPLES,
  /** An examples file calls it general-purpose. */
  GENERAL_PURPOSE,
  /** Its words are those of a {@link GeneralKind}. */
  GENERAL_WORDS,
  /** Another server may have the same tool. */
  COPIED,
  /** It has text in another language than English. */
  FRAGMENTS
}
