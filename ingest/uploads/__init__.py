"""Take in users' files, and publish the public ones as records. See docs/uploads.md."""
