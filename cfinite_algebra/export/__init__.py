"""Certificates, written from a proof. The package ``checker`` verifies them."""
