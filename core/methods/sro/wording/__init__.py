"""The sentences of a summary: the verdict with its checks and advice, and the caveats that go with it."""
