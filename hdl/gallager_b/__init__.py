"""The Gallager-B decoder cores, one folder for each architecture."""
