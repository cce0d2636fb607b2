"""Checking and solving whole files. Searches run in processes that can be killed."""
