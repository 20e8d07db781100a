"""From the kind of altitude that a file holds to true heights above the runway."""
