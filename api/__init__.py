"""Every way in: Python, the command line and HTTP."""
