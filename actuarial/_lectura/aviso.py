"""El aviso de los lectores."""


class AvisoDeLectura(UserWarning):
    """Al leer un archivo se omitió alguna fila, o se conservó una sospechosa. El mensaje dice cuáles.

    Examples:
        >>> import io, warnings
        >>> from actuarial import AvisoDeLectura, leer_montos
        >>> archivo = io.StringIO("ramo,monto\\nAutos,100\\nHogar,250\\nTotal,350")
        >>> with warnings.catch_warnings(record=True) as avisos:
        ...     warnings.simplefilter("always", AvisoDeLectura)
        ...     montos = leer_montos(archivo)
        >>> print(avisos[0].message)
        El archivo: se omitió, por ser un total, la fila 4.
    """
