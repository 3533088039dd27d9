"""Fetch and measure the media that records link to. docs/media.md has the rules."""
