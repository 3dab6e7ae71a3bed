"""The TOML spec, and running the parts that it asks for."""
