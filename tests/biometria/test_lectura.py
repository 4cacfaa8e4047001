import decimal
import io

import numpy as np
import pytest

from actuarial import ArchivoInvalido, ParametroInvalido, datos, leer_tabla


def leer(texto, **argumentos):
    return leer_tabla(io.StringIO(texto), **argumentos)


def filas(tabla):
    columnas = tabla.columnas()
    return dict(zip(columnas["edad"].tolist(), columnas["qx"].round(12).tolist(), strict=True))


@pytest.mark.parametrize(
    "texto",
    [
        '"","qx","lx"\n"60",0.2,1e+06\n"61",0.5,8e+05\n"62",1,4e+05',
        ',,,\n,tasa de interes,0.05,\n,Edad,Lx,lx\n,60,"900,000","1,000,000"\n'
        ',61,"600,000","800,000"\n,62,"200,000","400,000"',
        'Table Name:,"Basic – Female"\nTable Identity:,17\n\nTable # ,1\nScaling Factor:,0\n"Row, '
        'Column->id:",Age\n'
        '"Row, Column->Min:",60\n\nRow\\Column,1\n60,0.2\n61,0.5\n62,1.00000',
        "60 0,2\n61 0,5\n62 1",
        "60,1000\n61,800\n62,400\n63,0",
        "EDAD;Probabilidad de muerte (%)\n60 años;20\n61 años;50\n62 años;100\nFuente: propia, 2020",
        "x\t1000 qx\n60\t200\n61\t500\n62\t1000\n63\t1000",
        "Tasas por mil\nAge,q(x)\n60,200\n61,500",
        "edad;q\n60;20 %\n61;50 %\n62;100 %",
        "edad,qx\n-,-\n60,0.2\n61,0.5\n62,1",
        "edad,px\n60,0.8\n61,0.5\n62,0",
        "edad;ℓₓ\n60;1.000\n61;800\n62;400",
        "Edad,Lx\n60,100000\n61,80000\n62,40000",
        "edad,qx\n62,1\n61,0.5\n60,0.2",
        "edad,qx,edad,qx\n60,0.2,62,1\n61,0.5,,",
        "edad,qx\naños,‰\n60,200\n61,500\n62,1000\nTotal,1700",
        "edad,qx,ax\n60,0.2,1.9\n61,0.5,1.4\n62,1,1",
        '"edad" "qx"\n"1" 60 0.2\n"2" 61 0.5\n"3" 62 1',
        "Tabla 3 de 2020\nEdad   Probabilidad de muerte\n60 años   0.2\n61 años   0.5\n62 y más  1\n"
        "1 Datos provisionales.",
        "edad,qx\n60,0.2\n61,0.5\n62,1\n63,\n64,",
        "Edad mínima,60\nEdad,qx\n60,0.2\n61,0.5\n62+,NA",
        "| Edad | qx |\n|---|---|\n| 60 | 0.2 |\n| 61 | 0.5 |\n| 62 | 1 |",
    ],
)
def test_formas_corrientes(texto):
    tabla = leer(texto, cerrar=True)
    assert filas(tabla) == {60: 0.2, 61: 0.5, 62: 1}
    assert tabla.ex(60) == pytest.approx(1.7)


@pytest.mark.parametrize("nombre", datos.tablas())
def test_las_tablas_incluidas(nombre):
    assert filas(leer_tabla(datos.ruta(nombre))) == filas(datos.tabla(nombre))


@pytest.mark.parametrize(
    ("texto", "mensaje", "argumentos"),
    [
        (
            "edad,Hombres,Mujeres\n60,.3,.2\n61,.6,.5\n62,1,1",
            "«Hombres», «Mujeres».*columna=",
            {"columna": "mujeres"},
        ),
        ("edad,qx_h,qx_m\n60,.3,.2\n61,.6,.5\n62,1,1", "columna='qx_h'", {"columna": 3}),
        ("edad,2019,2020\n60,.3,.2\n61,.6,.5\n62,1,1", "columna='2019'", {"columna": 2020}),
        (
            ",Hombres,,Mujeres,\nedad,qx,lx,qx,lx\n60,.3,100,.2,100\n61,.6,70,.5,80\n62,1,28,1,40",
            "columna='Hombres qx'",
            {"columna": "Mujeres"},
        ),
        (
            "Edad,Hombres,,Mujeres,\n,qx,lx,qx,lx\n60,.3,100,.2,100\n61,.6,70,.5,80\n62,1,28,1,40",
            "«Mujeres qx»",
            {"columna": "mujeres lx"},
        ),
        ("edad,qx,edad,qx\n60,.3,60,.2\n61,.6,61,.5\n62,1,62,1", "columna=2", {"columna": 4}),
        (
            "\ufeffA_F;A_M\n300,5;200\n600;500\n1000;1000\n1000;1000",
            "edad_inicial=0.*«A_F», «A_M».*columna=",
            {"columna": "A_M", "edad_inicial": 60},
        ),
        ('"","qx"\n"1",0.2\n"2",0.5\n"3",1', "número de fila.*edad_inicial", {"edad_inicial": 60}),
        ("edad,qx\n59,\n60,.2\n61,.5\n62,1", "edad_inicial=60", {"edad_inicial": 60}),
        ("edad,qx\n60,20\n61,50", "escala=100.*escala=1000", {"escala": 100}),
        ("edad,qx (%)\n60,.2\n61,.5\n62,1", "escala=1 o escala=100", {"escala": 1}),
        ("edad;lx\n60;100.000\n61;80.000\n62;40.000", "decimal=", {"decimal": ","}),
        ("edad,valor\n60,.8\n61,.5\n62,0", "funcion=", {"funcion": "px"}),
        ("Edad,Lx\n60,985\n61,788\n62,394", "parece ser Lx.*funcion=", {"funcion": "lx"}),
        ("edad,qx,lx\n60,.2,1000\n61,.05,800\n62,1,400", "fila 3.*columna='lx'", {"columna": "lx"}),
        (
            "sexo,edad,qx\nH,60,.3\nH,61,1\nM,60,.2\nM,61,.5\nM,62,1",
            "«H», «M».*filtro={'sexo': 'H'}",
            {"filtro": {"Sexo": "m"}},
        ),
        ("sexo,edad,qx\nH,60,.3\n,61,1\nM,60,.2\n,61,.5\n,62,1", "filtro=", {"filtro": {"sexo": "M"}}),
        ("año,edad,qx\n2019,60,.3\n2020,60,.2\n2019,61,1\n2020,61,.5", "filtro=", {"filtro": {"año": 2020}}),
        (
            "Hombres\nedad,qx\n60,.3\n61,1\n\nMujeres\nedad,qx\n60,.2\n61,.5\n62,1",
            "filtro={'bloque': 'Hombres'}",
            {"filtro": {"bloque": "Mujeres"}},
        ),
    ],
)
def test_el_mensaje_nombra_el_argumento_que_lo_resuelve(texto, mensaje, argumentos):
    with pytest.raises(ArchivoInvalido, match=mensaje):
        leer(texto)
    assert filas(leer(texto, **argumentos)) == {60: 0.2, 61: 0.5, 62: 1}


@pytest.mark.parametrize(
    ("texto", "mensaje"),
    [
        ("edad,qx\n0,.1\n1,o.2\n2,1", r"fila 3, columna 2 \(«qx»\): «o.2» no es un número"),
        ("edad,qx\n0,.1\n1,\n2,1", "fila 3, columna 2.*falta el valor"),
        ("edad,qx\n0,.1\n1,-.2\n2,1", "fila 3, columna 2"),
        ("edad,qx\n0,.1\n1,150\n2,1", "fila 3, columna 2.*por uno"),
        ("edad,qx\n0,.1\n1,1\n2,.5\n3,1", "fila 3.*cierra la tabla"),
        ("edad,qx\n0,.1\nuno,.2\n2,1", "fila 3, columna 1.*no es una edad"),
        ("edad,qx\ncero,NA\n1,.2\n2,1", "fila 2, columna 1"),
        ("edad,qx\n0,.1\n01-abr,.2\n5,1", "convirtió en fecha"),
        ("edad,qx\n0,.1\n1,.2\n1,.3\n2,1", "fila 4.*ya está en la fila 3"),
        ("edad,qx\n0,.1\n1,.2\n3,.3\n4,1", "de la edad 1 se pasa a la 3"),
        ("edad,qx\n0,.1\n1,.2\n5,.3\n15,.4\n20,1", "de la edad 5 se pasa a la 15"),
        ("edad,qx\n0,.1\n1-4,.2\n10-14,1", "de la edad 1 se pasa a la 10"),
        ("edad,qx\n0,0,1\n1,0,2\n2,1", "fila 2: tiene 3 celdas"),
        ("edad qx lx\n0 .1 100\n1 90\n2 1 50", "fila 3: tiene 2 celdas"),
        ("edad,lx\n0,100\n1,90\n2,95", "fila 4, columna 2.*lx no crece"),
        ("edad,qx,edad,qx\n60,.2,62,x\n61,.5,63,1", "fila 2, columna 4"),
        ("edad,mx,ex\n0,.1,5\n1,.2,4", "no tiene una columna qx, lx ni px"),
        ("edad,Tasa de mortalidad\n0,.1\n1,.2", "funcion="),
    ],
)
def test_un_error_se_nombra(texto, mensaje):
    with pytest.raises(ArchivoInvalido, match=mensaje):
        leer(texto)


@pytest.mark.parametrize("texto", ["qx\n0.1\n\n0.2\n1", "qx\n0.1\nx\n0.2\n1", "qx\n0.1\n0.2\nx"])
def test_sin_edades_no_se_salta_ninguna_fila(texto):
    with pytest.raises(ArchivoInvalido, match="fila [34]"):
        leer(texto, edad_inicial=0)


def test_la_tabla_dice_que_leyo_y_como_cierra():
    tabla = leer("Edad;QX por mil;lx\n0;200;1000000\n1;500;800000")
    assert "edades de «Edad»; qx de «QX por mil», por mil" in str(tabla)
    assert "no cierran" in str(tabla)
    assert tabla.lx(0) == 1e6


def test_un_nombre_del_archivo_sigue_siendo_texto_en_html():
    assert "<script>" not in leer("edad,qx <script>\n0,.5\n1,1")._repr_html_()


ABREVIADA = """Utopía, Life tables (period 5x10), Total\tLast modified: 09 Jan 2020;  Protocol: v6 (2017)

  Year      Age     mx    qx    ax      lx    ex
2000-2009    0    0.11  0.10  0.20  100000  9.00
2000-2009   1-4   0.06  0.20  1.50   90000  9.00
2000-2009   5-9   0.13  0.50  2.60   72000  7.00
2000-2009   10+   0.16  1.00  6.25   36000  6.25
2010-2018    0    0.05  0.05  0.20  100000  9.00
2010-2018   1-4   0.06  0.20  1.50   95000  9.00
2010-2018   5-9   0.13  0.50  2.60   76000  7.00
2010-2018   10+   0.12  1.00  8.00   38000  8.00
"""
# Años vividos en cada grupo: n por cada sobreviviente, más ax por cada muerto.
E0 = (0.9 + 0.1 * 0.2) + (4 * 0.72 + 0.18 * 1.5) + (5 * 0.36 + 0.36 * 2.6) + 0.36 * 6.25


def test_abreviada_con_ax_y_grupo_abierto():
    tabla = leer(ABREVIADA, filtro={"Year": "2000-2009"})
    assert (tabla.ex(0), tabla.qx(5, 5), tabla.edades[1]) == (pytest.approx(E0, rel=1e-12), 0.5, np.inf)


@pytest.mark.parametrize(("columna", "valor"), [("ex", 6.25), ("mx", 0.16), ("Tx", 225000), ("nLx", 225000)])
def test_el_grupo_abierto_sale_de_la_columna_que_haya(columna, valor):
    texto = f"age,lx,ax,{columna}\n0,1e+05,.2,1\n1,90000,1.5,1\n5,72000,2.6,1\n10,36000,NA,{valor}"
    assert leer(texto).ex(0) == pytest.approx(E0, rel=1e-12)


def test_sin_ax_una_abreviada_lo_saca_de_los_anios_persona():
    texto = "edad,lx,nLx\nMenos de 1,100000,92000\nDe 1 a 4 años,90000,315000\n"
    texto += "5 - 9,72000,273600\n10 y más,36000,225000"
    assert leer(texto).ex(0) == pytest.approx(E0, rel=1e-12)


@pytest.mark.parametrize(
    ("grupos", "limite"),
    [
        ("0-4 5-9 10-14", 15),
        ("0-5 5-10 10-15", 15),
        ("0-1 1-2 2-3", 3),
        ("0-2 2-4 4-6", 6),
        ("0-5 6-11 12-17", 18),
        ("<1 1-4 5-9", 10),
        ("0 5 10-15", 15),
        ("0-4", 5),
    ],
)
def test_un_ultimo_grupo_cerrado(grupos, limite):
    assert leer("edad,qx\n" + grupos.replace(" ", ",.5\n") + ",1").edades == (0, limite)


def test_un_grupo_abierto_que_no_cierra_se_dice():
    assert "abierto, pero en él no mueren todos" in leer("edad,qx,ex\n0,.5,3\n1+,.3,5").procedencia


def test_la_precision_decimal_del_usuario_no_redondea_la_tabla():
    with decimal.localcontext(prec=2):
        assert leer("edad,qx\n0,123.4567\n1,1000").qx(0) == 0.1234567


def test_el_formato_largo_del_ine():
    lineas = ["Sexo;Edad;Funciones;Periodo;Total"]
    funciones = {
        "Tasa de mortalidad": ["222,222222", "666,666667", "400,000000"],
        "Promedio de años vividos el último año de vida": ["0,400000", "0,500000", "2,500000"],
        "Riesgo de muerte": ["200,000000", "500,000000", "1.000,000000"],
        "Supervivientes": ["100.000,000000", "80.000,000000", "40.000,000000"],
        "Defunciones teóricas": ["20.000,000000", "40.000,000000", "40.000,000000"],
        "Esperanza de vida": ["2,480000", "2,000000", "2,500000"],
    }
    for sexo in ("Ambos sexos", "Hombres", "Mujeres"):
        for i, edad in enumerate(("0 años", "1 año", "2 y más años")):
            for funcion, valores in funciones.items():
                for periodo in (2022, 2021):
                    valor = valores[i] if (sexo, periodo) == ("Mujeres", 2021) else "1,000000"
                    lineas.append(f"{sexo};{edad};{funcion};{periodo};{valor}")
    texto, filtro = "\n".join(lineas), {"Sexo": "Mujeres", "Periodo": 2021}
    with pytest.raises(ArchivoInvalido, match="filtro={'Sexo': 'Ambos sexos', 'Periodo': '2022'}"):
        leer(texto)
    for tabla in (
        leer(texto, filtro=filtro),
        leer(texto, filtro=filtro | {"Funciones": "Riesgo de muerte"}),
        leer(texto, filtro=filtro, columna="Riesgo de muerte"),
        leer(texto, filtro=filtro, columna="Total"),
    ):
        assert (tabla.qx(0), tabla.ex(0), tabla.ex(2)) == pytest.approx((0.2, 2.48, 2.5), rel=1e-12)
        assert "«Riesgo de muerte», por mil" in tabla.procedencia


@pytest.mark.parametrize(
    "argumentos", [{"escala": 10}, {"funcion": "mx"}, {"edad_inicial": -1}, {"fraccion": "x"}]
)
def test_argumentos_invalidos(argumentos):
    with pytest.raises(ParametroInvalido, match=next(iter(argumentos))):
        leer("edad,qx\n0,1", **argumentos)


def test_el_error_no_invita_a_leer_una_tasa_central_como_probabilidad():
    with pytest.raises(ArchivoInvalido, match="mx no es una probabilidad"):
        leer("edad,mx\n0,0.1\n1,0.2\n")
