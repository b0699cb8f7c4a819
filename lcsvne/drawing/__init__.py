"""Maps, with one geometry for the page, the report and exported pictures.

A `Drawing` says what to show, by site and link. `layout.lay_out` turns it into a `MapLayout` of
shapes with coordinates, which the dashboard hands to Cytoscape and `svg` writes as a file.
"""
