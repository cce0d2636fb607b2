"""Exact polynomial algebra outside the kernel. Nothing here is trusted."""
