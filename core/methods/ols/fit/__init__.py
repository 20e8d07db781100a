"""The paper's fitted distributions, and the probabilities that follow from them."""
