"""The commands of ``riada``. Each module offers ``register(app)``, and imports its work late."""
