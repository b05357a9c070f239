"""The proof that Coq checks."""
