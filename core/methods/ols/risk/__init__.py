"""The risk of collision with an obstacle: the flights that passed through it, and an upper bound."""
