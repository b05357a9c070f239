"""Writing a gadget up: proofs, figures, a page that plays the run, and files for other tools."""
