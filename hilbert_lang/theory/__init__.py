"""A problem in polynomial form: what elaboration makes, and every later stage reads."""
