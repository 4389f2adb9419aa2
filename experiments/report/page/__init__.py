"""The web page that holds a whole report. `document` puts it together."""
