"""view.html: one offline page in which to zoom and to listen, drawn with Bokeh."""
