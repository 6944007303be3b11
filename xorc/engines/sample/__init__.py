"""The `sample` engine: sampling from an envelope."""
