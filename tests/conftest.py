from hypothesis import settings

# The same examples on every run, and no clock: a first call may have to compile a kernel.
settings.register_profile("simcore", derandomize=True, deadline=None, database=None)
settings.load_profile("simcore")
