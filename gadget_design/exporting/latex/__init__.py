"""The typeset proof."""
