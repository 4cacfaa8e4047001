"""Las disposiciones de las oficinas y de la Society of Actuaries, y las tablas selectas."""

import pytest

from actuarial import ArchivoInvalido, AvisoDeLectura, AvisoDePrecision, leer_tabla, leer_tabla_selecta
from tests.lectura.mensajes import seguir

Q = {60: 0.2, 61: 0.5, 62: 1}


def filas(tabla):
    columnas = tabla.columnas()
    return dict(zip(columnas["edad"].tolist(), columnas["qx"].round(12).tolist(), strict=True))


def xtbml(*tablas, tipo="Insured Lives Mortality", prologo=""):
    def eje(valores):
        return "<Axis>" + "".join(f'<Y t="{t}">{y}</Y>' for t, y in valores.items()) + "</Axis>"

    def tabla(valores):
        doble = isinstance(next(iter(valores.values())), dict)
        ejes = (
            "".join(f'<Axis t="{x}">{eje(f)}</Axis>' for x, f in valores.items()) if doble else eje(valores)
        )
        return f"<Table><Values>{ejes}</Values></Table>"

    ficha = f"<ContentClassification><ContentType>{tipo}</ContentType></ContentClassification>"
    return f'<?xml version="1.0"?>{prologo}<XTbML>{ficha}{"".join(map(tabla, tablas))}</XTbML>'


@pytest.mark.parametrize(
    ("texto", "argumentos"),
    [
        (
            ",,,Edad,qx nueva,Mejora,\nEdad,qx vieja,,,,2031,2032\n"
            "60,.3,,60,.2,.02,.02\n61,.6,,61,.5,.01,.01\n62,1,,62,1,0,0",
            {"columna": "nueva"},
        ),
        (
            "Esperanza de vida,,,,,Oficina\nDatos de 2031\nAge,Males,,,Females,\nx,qx,lx,,qx,lx\n"
            "60,.3,100,,.2,100\n61,.6,70,,.5,80\n62,1,28,,1,40",
            {"columna": "Females"},
        ),
        (
            ",2020,,2030,\n,Hombres,Mujeres,Hombres,Mujeres\nEdad,qx,qx,qx,qx\n60,.4,.3,.3,.2\n61,.7,.6,.6,.5\n62,1,1,1,1",
            {"columna": "2030 mujeres"},
        ),
        ("Edad,qx niños,,Edad,qx adultos\n0,.01,,60,.2\n1,.002,,61,.5\n,,,62,1", {"columna": "adultos"}),
        ("Edad,qx,lx,Edad,qx,lx\n60,.2,100,15,.1,100\n61,.5,80,16,.3,90\n62,1,40,17,x,63", {"columna": 2}),
        ("edad,lx a,lx b\n59,,90\n60,10,80\n61,8,50\n62,4,20\n63,,5", {"columna": "lx a"}),
        ("edad,qx\n60,.2\n61,.5\n62,1\n\nParámetros\nA,B,c\n0.001,0.0002,1.1", {}),
        ("edad,qx\n60,.2\n61,.5\n62,1\n\nInterés,0.04\nRaíz,1000", {}),
        ("edad,qx\n60,.2\n61,.5\n62,1\nPlazo,Recargo\n5,0.1\n10,0.2", {}),
        ("edad,qx\n60,.2\n\nCuadro 1,(continúa)\n61,.5\n62,1", {}),
        ("edad,qx,Factor de mejora de qx\n60,.2,.02\n61,.5,.01\n62,1,0", {}),
        ("edad,qx con mejora\n60,.2\n61,.5\n62,1", {}),
        ("edad,qx,mu,Fx,nacimiento\n60,.2,.22,.2,1960\n61,.5,.69,.6,1959\n62,1,3,.9,1958", {}),
        ("edad,lx,v^t\n60,1,1\n61,.8,.96\n62,.4,.92", {}),
        ("x,qx,y,qy\n65,.3,60,.2\n66,.6,61,.5\n67,1,62,1", {"columna": "qy"}),
        ("x,y\n60,.2\n61,.5\n62,1", {}),
        ("edad,lx,lx+1\n60,100,80\n61,80,40\n62,40,0", {}),
        ("0\n0.2\n0.5\n1.0", {"edad_inicial": 60}),
        ("0,1\n60,0.2\n61,0.5\n62,1.0", {}),
        (",0\n0,0.2\n1,0.5\n2,1.0", {"edad_inicial": 60}),
        (",0\n60,0.2\n61,0.5\n62,1.0", {}),
        (xtbml(Q), {}),
        (xtbml({60: 0.3, 61: 1}, Q), {"hoja": 2}),
    ],
)
def test_disposiciones(texto, argumentos):
    assert filas(leer_tabla(texto.encode(), **argumentos)) == Q


@pytest.mark.parametrize(
    ("texto", "pegados"),
    [
        ("edad,qx,qy\n60,.2,.1\n61,.5,.4\n62,1,1", {"columna": "qx"}),
        ("edad,qx,Mujeres\n60,.2,.1\n61,.5,.4\n62,1,.9", {"columna": "qx"}),
        ("edad,qx,Básica\n60,.2,.1\n61,.5,.4\n62,1,1", {"columna": "qx"}),
        ("edad,Expuestos,Tasa bruta\n60,310,.2\n61,420,.5\n62,95,1", {"columna": "Tasa bruta"}),
        ("edad,AAx,qx h,qx m\n60,.02,.2,.1\n61,.01,.5,.4\n62,0,1,1", {"columna": "qx h"}),
        (
            "fin,sexo,edad,qx\nno,H,60,.2\nno,H,61,.5\nsí,H,62,1\nno,M,60,.1\nsí,M,61,1",
            {"filtro": {"sexo": "H"}},
        ),
        (
            "A\nedad,tramo,qx\n60,1,.2\n61,2,.5\n62,2,1\n\nB\nedad,tramo,qx\n60,1,.1\n61,2,.4\n62,2,1",
            {"filtro": {"bloque": "A"}},
        ),
        (
            "cod,sexo,edad,qx\n1,H,60,.2\n2,M,60,.1\n1,H,61,.5\n2,M,61,.4\n1,H,62,1\n2,M,62,1",
            {"filtro": {"cod": "1"}},
        ),
    ],
)
def test_lo_que_propone_el_mensaje_se_puede_pegar(texto, pegados):
    tabla, argumentos = seguir(leer_tabla, texto.encode())
    assert (filas(tabla), argumentos) == (Q, pegados)


@pytest.mark.parametrize(
    ("texto", "mensaje"),
    [
        ("edad,Mejora de qx\n60,.02\n61,.01\n62,.01", "factores de mejora"),
        (xtbml({60: 0.01, 61: 0.02}, tipo="Projection Scale"), "factores de mejora"),
        ("edad,nacimiento\n0,2000\n1,1999\n2,1998", "no dice qué contiene"),
        ("edad,n,qx\n60,1,.2\n61,1,.5\n62,5,1\n62,5,1\n60,1,.1\n61,1,.4", "ya está en la fila"),
        ("edad,qx\n60,.2\n61,.5\n\n6Z,1", "no es una edad"),
        (xtbml(Q)[:-9], "XML está dañado"),
        (xtbml({60: "&q;", 61: 1}, prologo='<!DOCTYPE XTbML [<!ENTITY q "0.2">]>'), "DOCTYPE"),
    ],
)
def test_lo_que_se_rechaza(texto, mensaje):
    with pytest.raises(ArchivoInvalido, match=mensaje):
        leer_tabla(texto.encode())


def test_las_filas_ajenas_y_un_cero_dudoso_se_dicen():
    assert "no se leen: 5" in leer_tabla(b"edad,qx\n60,.2\n61,1\n\nTasa,0.04").procedencia
    with pytest.warns(AvisoDeLectura, match="pandas"):
        assert leer_tabla(b"0\n0.2\n1", edad_inicial=60).qx(61) == 0.2


@pytest.mark.parametrize("nombres", ["AgeGrp,AgeGrpStart,AgeGrpSpan", "Tramo,Inicio,Ancho"])
@pytest.mark.parametrize("argumentos", [{}, {"edad_inicial": 0}])
def test_los_grupos_de_edad_nunca_se_vuelven_anios(nombres, argumentos):
    texto = f"{nombres},qx\n0,0,1,.03\n1-4,1,4,.008\n5-9,5,5,.4\n10+,10,-1,1"
    assert leer_tabla(texto.encode(), **argumentos).qx(1, 4) == 0.008


def test_una_lx_fina_afina_una_qx_redondeada():
    contenido = b"edad,qx,lx\n0,0.002,100000\n1,0.000,99770\n2,0.000,99740\n3,1,99720"
    assert leer_tabla(contenido).lx([1, 2, 3]) == pytest.approx([99770, 99740, 99720], rel=1e-14)
    assert leer_tabla(contenido, funcion="qx").qx(1) == leer_tabla(contenido, columna="qx").qx(1) == 0
    assert leer_tabla(b"edad,qx,lx\n0,0.00234,1000\n1,0.00031,998\n2,1,997").qx(1) == 0.00031


@pytest.mark.parametrize("fraccion", ["uniforme", "constante"])
def test_la_ultima_esperanza_de_vida_manda_sobre_la_fila_de_cierre(fraccion):
    tabla = leer_tabla(b"edad,qx,ex\n90,.2,3.3\n91,.25,3", fraccion=fraccion)
    assert (tabla.qx(91), tabla.ex(91)) == pytest.approx((0.25, 3), rel=1e-12)


def test_una_esperanza_abreviada_no_se_toma_por_completa():
    assert leer_tabla(b"edad,qx,ex\n90,.2,2.8\n91,.25,2.5").ex(91) == pytest.approx(3)


def test_cerrar_acepta_la_fila_de_cierre():
    with pytest.warns(AvisoDePrecision):
        leer_tabla(b"edad,qx\n60,.2\n61,.5").ex(60)
    assert leer_tabla(b"edad,qx\n60,.2\n61,.5", cerrar=True).ex(60) == pytest.approx(0.9 + 0.6 + 0.2)


SELECTAS = [
    "x,q[x],q[x]+1,qx+2\n60,.1,.2,.5\n61,.125,.4,.75\n62,.3,.6,1",
    "[x];1000 q_[x];1000 q_{[x]+1};1000 q_{x+2};x+2\n"
    "60;100;200;500;62\n61;125;400;750;63\n62;300;600;1000;64",
    "x,l[x],l[x]+1,lx+2\n60,1000,900,720\n61,685.714285714286,600,360\n62,321.428571428571,225,90\n63,,,0",
    "[x],l[x],l[x]+1,lx,x\n60,1000,900,720,62\n61,685.714285714286,600,360,63\n62,321.428571428571,225,90,64",
    "x,q[x],q[x]+1,qx+2,x+2\n,,,.3,60\n,,,.4,61\n60,.1,.2,.5,62\n61,.125,.4,.75,63\n62,.3,.6,1,64",
    "x,q[x],q[x-1]+1,qx\n60,.1,,\n61,.125,.2,\n62,.3,.4,.5\n63,,.6,.75\n64,,,1",
    "Edad,Duración 0,Duración 1,Duración 2+\n60,.1,.15,.3\n61,.125,.2,.4\n62,.3,.4,.5\n63,,.6,.75\n64,,,1",
    "Issue age,1,2,Ultimate,Attained age\n60,.1,.2,.5,62\n61,.125,.4,.75,63\n62,.3,.6,1,64",
    "Table Name:,Prueba,\n\nTable # ,1,\nScaling Factor:,0,\n\nRow\\Column,1,2\n"
    "60,.1,.2\n61,.125,.4\n62,.3,.6\n\n"
    "Table # ,2,\n\nRow\\Column,1,\n62,.5,\n63,.75,\n64,1,",
    xtbml({60: {1: 0.1, 2: 0.2}, 61: {1: 0.125, 2: 0.4}, 62: {1: 0.3, 2: 0.6}}, {62: 0.5, 63: 0.75, 64: 1}),
]


@pytest.mark.parametrize("texto", SELECTAS, ids=range(len(SELECTAS)))
def test_tablas_selectas(texto):
    with pytest.raises(ArchivoInvalido, match="leer_tabla_selecta"):
        leer_tabla(texto.encode())
    tabla = leer_tabla_selecta(texto.encode())
    assert tabla.seleccionada(60).qx([60, 61, 62, 63]) == pytest.approx([0.1, 0.2, 0.5, 0.75])
    assert tabla.seleccionada(61).qx([61, 62, 63]) == pytest.approx([0.125, 0.4, 0.75])
    assert (tabla.edades_de_seleccion, tabla.ultima.qx(63)) == ((60, 61, 62), pytest.approx(0.75))


def test_una_columna_selecta_solo_se_lee_si_es_de_la_edad_de_su_fila():
    for texto, columna in ((SELECTAS[0], "qx+2"), (SELECTAS[0], "q[x]+1"), (SELECTAS[7], "Ultimate")):
        with pytest.raises(ArchivoInvalido, match="leer_tabla_selecta"):
            leer_tabla(texto.encode(), columna=columna)
    assert leer_tabla(SELECTAS[6].encode(), columna="Duración 2+").qx(62) == 0.5


def test_si_nada_dice_que_edad_es_la_de_la_fila_se_pregunta():
    contenido = b"edad,dur 0,dur 1,ultima\n60,.1,.2,.3\n61,.15,.3,.5\n62,.2,.4,1"
    tabla, pegados = seguir(leer_tabla_selecta, contenido)
    assert (pegados, tabla.seleccionada(60).qx(61)) == ({"edades": "seleccion"}, 0.2)
    assert leer_tabla_selecta(contenido, edades="alcanzada").seleccionada(60).qx(61) == 0.3


def test_dos_tablas_selectas_una_junto_a_otra():
    contenido = b",Hombres,,Mujeres,\nx,q[x],qx+1,q[x],qx+1\n60,.2,.6,.1,.5\n61,.3,1,.2,1"
    assert seguir(leer_tabla_selecta, contenido)[1] == {"columna": "Hombres"}
    assert leer_tabla_selecta(contenido, columna="mujeres").seleccionada(60).px(60, 2) == pytest.approx(0.45)


@pytest.mark.parametrize(
    ("texto", "mensaje"),
    [
        ("edad,qx\n60,.2\n61,1", "léela con leer_tabla"),
        ("x,q[x],q[x]+2,qx+3\n60,.1,.2,.5\n61,.2,.3,1", "falta alguna duración"),
        ("x,q[x],q[x]+1,qx+3\n60,.1,.2,.5\n61,.2,.3,1", r"x\+3, pero hay 2"),
        ("x,q[x],q[x]+1,qx+2\n60,.1,,.5\n61,.2,.3,1", "fila 2, columna 3.*falta el valor"),
        ("x,q[x],q[x]+1,qx+2\n60,.1,20,.5\n61,.2,.3,1", "fila 2, columna 3.*no es una probabilidad"),
        ("x,q[x],q[x]+1\n60,.1,.2\n61,.2,.3", "mortalidad última"),
    ],
)
def test_una_selecta_mal_formada(texto, mensaje):
    with pytest.raises(ArchivoInvalido, match=mensaje):
        leer_tabla_selecta(texto.encode())
