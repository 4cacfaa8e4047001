import io
import random

import pytest

from actuarial import ArchivoInvalido, AvisoDeLectura, datos, leer_montos


def leer(texto, **argumentos):
    return leer_montos(io.StringIO(texto), **argumentos).tolist()


@pytest.mark.parametrize(
    "texto",
    [
        "1234.5\n87.25\n",
        "monto\n1234,5\n87,25",
        "Monto pagado\n1 234,5\n87,25",
        "Siniestros de 2020\n\nImporte\n$1,234.50\n$87.25",
        'siniestro\n"1,234.50"\n87.25',
        "1,234.50\n87.25",
        'póliza,fecha,monto\n1001,2020-01-03,"$1,234.50"\n1002,2020-01-04,$87.25',
        "Fecha;Importe (€)\n03/01/2020;1.234,50 €\n04/01/2020;87,25 €",
        "Informe\nAño,2020\nRegistros:,2\n\nramo,monto\nAutos,1234.5\nHogar,87.25",
        "ramo,monto\n,MXN\nAutos,1234.5\n\nramo,monto\nHogar,87.25\n,\n,",
        '"","x"\n"1",1234.5\n"2",87.25',
        "fecha ramo monto\n2020-01-03 Daños 1234,5\n2020-01-04 Autos 87,25",
        'detalle,monto\n"Robo de 3 autos,\ncon violencia",1234.5\nGolpe en 2 puertas,87.25',
        "sep=;\nsuma asegurada;deducible;pérdida\n5000;100;1234,5\n5000;100;87,25",
        "| ramo | monto |\n|---|--:|\n| Autos | 1234.5 |\n| Hogar | 87.25 |",
        "cliente,Monto del año\nMedia Luna,1234.5\nSuma SA,87.25",
        "año del pago,monto del deducible,valor\n2020,5,1234.5\n2021,5,87.25",
        "tipo,monto\nTotal,1234.5\nParcial,87.25",
        "ramo,monto\nPérdida,1234.5\nPago,87.25",
    ],
)
def test_formas_corrientes(texto):
    assert leer(texto) == [1234.5, 87.25]


def test_los_incendios_daneses():
    assert leer_montos(datos.ruta("incendios-daneses")).tolist() == datos.incendios_daneses().tolist()


@pytest.mark.parametrize(
    ("texto", "mensaje", "argumentos", "montos"),
    [
        ("monto\n1.234\n87", "1.234 o 1234.*decimal=", {"decimal": ","}, [1234, 87]),
        ("12,5\n87,25", 'separador=""', {"separador": ""}, [12.5, 87.25]),
        (
            "monto reclamado,monto pagado\n5,4\n7,6",
            "columna='monto reclamado'",
            {"columna": "pagado"},
            [4, 6],
        ),
        ("Valor del auto,Reclamación\n90,4\n80,6", "columna=", {"columna": 2}, [4, 6]),
        ("5;4\n7;6", "columna=1", {"columna": 2}, [4, 6]),
        (
            "póliza,ramo\n1001,A\n1002,B",
            "ninguna columna parece de montos",
            {"columna": "poliza"},
            [1001, 1002],
        ),
        (
            "a,monto\nx,pendiente\ny,7\nz,8",
            r"fila 2, columna 2.*omitir_filas=\[2\]",
            {"omitir_filas": [2]},
            [7, 8],
        ),
        ("a,zz\nx,pendiente\ny,7\nz,8", "fila 2, columna 2", {"omitir_filas": [2]}, [7, 8]),
        ("monto\n7\n8\npendiente", "fila 4", {"omitir_filas": 4}, [7, 8]),
        ("monto\n7\nx\ny\n8", "fila 3", {"omitir_filas": range(3, 5)}, [7, 8]),
        ("7x\n8\n9", "fila 1", {"omitir_filas": [1]}, [8, 9]),
        ("a,monto\nx,7\ny,8\nTotal,99", "fila 4.*no es la suma", {"omitir_filas": [4]}, [7, 8]),
        ("a,monto\nx,7\ny,8\nPromedio,7.5", "fila 4", {"omitir_filas": [4]}, [7, 8]),
        ("país;monto\nMX;$7\nES;8 €", "misma unidad.*filtro=", {"filtro": {"pais": "es"}}, [8]),
    ],
)
def test_el_mensaje_nombra_el_argumento_que_lo_resuelve(texto, mensaje, argumentos, montos):
    with pytest.raises(ArchivoInvalido, match=mensaje):
        leer(texto)
    assert leer(texto, **argumentos) == montos


@pytest.mark.parametrize(
    ("texto", "mensaje"),
    [
        ("ramo,monto\nA,87\nB,1,234.50\nC,12", "fila 3: tiene 3 celdas.*comillas"),
        ("ramo,monto\nA,87\nB, C,50\nC,12", "fila 3: tiene 3 celdas"),
        ('ramo,monto\n"A,87\nB,12\nC",5', "fila 2: hay unas comillas"),
        ("fecha,monto\n2020-01-03,5\n2020-01-04,6\n2020-01-05,", "fila 4.*vacía.*omitir_vacios"),
        ("ramo,monto\nA,\nB,5\nC,6", "fila 2"),
        ("monto\n5%\n6%", "no montos"),
    ],
)
def test_ninguna_fila_se_pierde_en_silencio(texto, mensaje):
    with pytest.raises(ArchivoInvalido, match=mensaje):
        leer(texto)


@pytest.mark.parametrize(
    ("texto", "argumentos", "aviso", "montos"),
    [
        ("a,monto\nx,7\ny,8\nTOTAL,15\nFuente: propia", {}, "total, la fila 4.*al pie, la fila 5", [7, 8]),
        ("a,monto\nx,7\ny,8\n,15", {}, "total, la fila 4", [7, 8]),
        ("a,monto\nx,7\nSubtotal,7\ny,8\nz,1\nSubtotal,9\nTotal,16", {}, "3 filas: 3, 6, 7", [7, 8, 1]),
        ("a,monto\nx,7\ny,NA\nz,\nw,8", {"omitir_vacios": True}, "2 filas: 3, 4", [7, 8]),
        ("a,monto\nx,7\ny,8\nTotal Gas,2", {}, "se conservó la fila 4", [7, 8, 2]),
        ("ramo,monto\nA,5\nB,6\nA,", {}, "al pie, la fila 4", [5, 6]),
        ("monto\n7\n\n8\n\n", {}, "la fila 3", [7, 8]),
        ("monto\n7\n8\n9\n24", {}, r"omitir_filas=\[5\]", [7, 8, 9, 24]),
    ],
)
def test_lo_que_se_omite_se_avisa(texto, argumentos, aviso, montos):
    with pytest.warns(AvisoDeLectura, match=aviso):
        assert leer(texto, **argumentos) == montos


def test_conserva_ceros_y_negativos():
    assert leer("monto\n0\n(3.50)\n-2") == [0, -3.5, -2]


def test_un_filtro_sin_filas_lista_los_valores():
    with pytest.raises(ArchivoInvalido, match="«Autos», «Hogar»"):
        leer("ramo,monto\nAutos,1\nHogar,2", filtro={"ramo": "Vida"})


def test_una_errata_lejos_del_principio():
    filas = [f"A,{i}.5" for i in range(1000)]
    filas[900] = "A,9OO.5"
    with pytest.raises(ArchivoInvalido, match="fila 902, columna 2"):
        leer("\n".join(["ramo,monto", *filas]))


@pytest.mark.parametrize("semilla", range(150))
def test_ida_y_vuelta_en_dialectos_al_azar(semilla):
    azar = random.Random(semilla)
    montos = [round(azar.lognormvariate(7, 3), 2) for _ in range(azar.randint(2, 30))]
    separador, (miles, decimal) = azar.choice(",;\t|"), azar.choice([",.", ".,", " ,", ("", "."), ("", ",")])
    forma = azar.choice(["{}", "${}", "{} €", "MXN {}"])
    columnas = {
        azar.choice(["monto", "IMPORTE", "Pérdida", "Loss amount"]): [
            forma.format(f"{x:_.2f}".replace(".", decimal).replace("_", miles)) for x in montos
        ],
        "Fecha": [f"{azar.randint(1, 28):02}/03/2021" for _ in montos],
        "Póliza": [str(azar.randint(1, 10**6)) for _ in montos],
        "Causa": [azar.choice(["Robo; 2 piezas", "Agua, 3", "Daño total", ""]) for _ in montos],
    }
    nombres = list(columnas)[: azar.randint(1, 4)]
    azar.shuffle(nombres)
    filas = [nombres, *zip(*(columnas[n] for n in nombres), strict=True)]
    lineas = [separador.join(f'"{c}"' if separador in c else c for c in fila) for fila in filas]
    titulo = azar.choice([[], ["Siniestros pagados, 2021", ""], ["Relación de pérdidas"]])
    texto = azar.choice(["\n", "\r\n"]).join(titulo + lineas)
    assert (
        leer_montos(io.BytesIO(texto.encode(azar.choice(["utf-8", "utf-16", "cp1252"])))).tolist() == montos
    )
