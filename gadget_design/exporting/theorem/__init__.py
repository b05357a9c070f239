"""What the typeset proof and the Coq file share: the induction, and the bound on the length."""
