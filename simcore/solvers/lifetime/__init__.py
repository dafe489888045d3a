"""The lifetime solver, for models without repair: blocks of histories on vector instructions."""
