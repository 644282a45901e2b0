"""The one Session that moves samples between live ends."""
