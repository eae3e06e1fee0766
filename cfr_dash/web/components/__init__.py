"""Controls and pieces of HTML that several pages use."""
