import numpy as np

from tests.support import value_of


def assert_values(result, **expected):
    """To the tolerance that ``exact`` promises. Curves are read after time zero."""
    later = result.isel(time=slice(1, None))
    for name, values in expected.items():
        np.testing.assert_allclose(value_of(later[name]), values, rtol=1e-6, err_msg=name)
