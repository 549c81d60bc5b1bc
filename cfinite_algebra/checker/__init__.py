"""The checker of certificates. It shares no algebra with the code that finds proofs."""
