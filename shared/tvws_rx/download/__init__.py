"""Getting a dump's files from their provider: a folder, a zip, a mirror or the FCC."""
