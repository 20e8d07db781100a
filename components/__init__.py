"""The shell, the form, the run panel and the rendering of results."""
