"""C-finite expressions as polynomials in windows F(ℓ), …, F(ℓ + D − 1), and the way there and back."""
