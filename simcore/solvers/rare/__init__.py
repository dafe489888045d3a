"""The rare method: importance sampling in which each history forces the failure of a cut."""
