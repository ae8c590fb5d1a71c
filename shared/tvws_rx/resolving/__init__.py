"""A dump in, its answers and artifacts out. A laptop and the resolve function run the same code, with no AWS."""
