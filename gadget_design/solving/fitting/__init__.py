"""``solve`` off the line: real positions are fitted in floating point, rounded, and then proved."""
