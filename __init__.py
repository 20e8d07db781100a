"""Aviation collision-risk analyses."""
