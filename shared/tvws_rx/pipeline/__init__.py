"""The cloud steps: fetch a dump, guard against a bad one, and publish its snapshot."""
