"""The trusted core: derivation, proof, simulator and certificates. Standard library only."""
