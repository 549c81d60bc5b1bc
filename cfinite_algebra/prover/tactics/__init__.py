"""The tactics of the prover. Each reduces a claim to simpler ones."""
