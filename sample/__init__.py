"""The records that `muniment demo` ingests."""
