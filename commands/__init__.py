"""The `aerorisk` command."""
