"""El total de una cartera: sumas, modelo individual y modelo colectivo."""

__all__: list[str] = []
