"""The encounter kernels in plain NumPy, for the tests to compare them with."""
