"""From the errors, speeds and wake of one pair to the runway separation that it needs (section III)."""
