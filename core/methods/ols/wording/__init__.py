"""The result in words: `summary` puts together the verdict, the `checks` and the `basis` that it rests on."""
