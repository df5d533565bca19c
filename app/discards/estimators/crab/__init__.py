"""The parts that observer-expansion, unobserved-season and total-catch are built from."""
