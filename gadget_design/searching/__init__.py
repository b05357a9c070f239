"""The floating-point search for geometries with long schedules. It proves nothing."""
