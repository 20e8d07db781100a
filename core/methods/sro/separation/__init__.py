"""The separation of each leader and follower, from wake minima and approach speeds."""
