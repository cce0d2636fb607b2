"""The Hilbert language server."""
