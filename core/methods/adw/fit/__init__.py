"""The analysis `fit-trajectories`: fitting a set of trajectory models, or inspecting a stored one."""
