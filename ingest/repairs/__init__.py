"""Repairs, each of which leaves a note on the draft.

`syntax` makes a record legal RDF, and runs always. The others change what it says, and do not
run when a record is judged as delivered.
"""
