   It is known to work with Coq 8.12.2, 8.16.1 and 8.20.1, and with Rocq 9.2.0 (rocq compile FILE.v).
