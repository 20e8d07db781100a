"""The paper's model: landing intervals from an M/G/1 queue (eqs. 1 to 10), and P(SRO) (eq. 11)."""
