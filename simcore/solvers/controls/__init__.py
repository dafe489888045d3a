"""Control variates: sums over a history's draws whose mean is exactly zero.

Each term compares one draw with what its law expects, given all that came before. So its mean is
zero whatever crews, spares and switches then do, and a poor guess of its weight costs only
precision. The histories themselves are those of a plain run.

``cut_sets`` finds the draws that matter, and ``lowering`` weights them. A kernel adds the
``terms`` as it goes, and ends each few histories in ``batches``. ``simcore.results.regression``
then takes out of each estimate the part that the controls explain.
"""
