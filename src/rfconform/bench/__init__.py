"""The roles that instruments fill, and how a bench file becomes open instruments."""
