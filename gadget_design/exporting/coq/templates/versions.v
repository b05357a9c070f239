   It is known to work with Coq 8.16.1. Coq 8.12 is too old, and others have not been tried.
