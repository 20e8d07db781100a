"""Obstacles and terrain: where they stand, and how they compare with the surfaces and the flights."""
