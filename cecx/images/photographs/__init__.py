"""Find the objects of a photograph: propose at every zoom, judge, select, and refine."""
