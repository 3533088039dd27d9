"""What people make of annotations: trust, votes, flags, and corrections to records."""
