"""The Design tab and the Design page, which turn a shell into benches and a ramp."""
