"""From position reports to clean flights and runway operations."""
