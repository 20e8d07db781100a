"""Drawing encounters from the model (section 4), with importance sampling (6.2)."""
