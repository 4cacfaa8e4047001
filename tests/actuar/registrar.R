# Registra en valores/ lo que calcula el paquete actuar de R sobre parámetros sorteados con semilla fija.
# Las pruebas de esta carpeta leen esos archivos y no necesitan R.
#
# Uso, desde la raíz: Rscript tests/actuar/registrar.R    (en Debian: apt-get install r-cran-actuar)
# actuar: C. Dutang, V. Goulet y M. Pigeon (2008), Journal of Statistical Software 25(7).

suppressPackageStartupMessages(library(actuar))
set.seed(2008)

# Los parámetros llevan pocas cifras, para que R y Python lean el mismo número.
entre <- function(a, b, n = 1) signif(exp(runif(n, log(a), log(b))), 3)
texto <- function(x) {
  if (!is.numeric(x)) return(as.character(x))
  corto <- sprintf("%.15g", x)
  paste(ifelse(is.finite(x) & as.numeric(corto) != x, sprintf("%.17g", x), corto), collapse = " ")
}
registrar <- function(nombre, filas) {
  writeLines(c(
    sprintf("# actuar %s en R %s; lo escribe registrar.R", packageVersion("actuar"), getRversion()),
    paste(names(filas[[1]]), collapse = ","),
    vapply(filas, function(fila) paste(vapply(fila, texto, ""), collapse = ","), "")
  ), file.path("tests/actuar/valores", paste0(nombre, ".csv")))
}
casos <- function(caso, ...) {
  do.call(Map, c(list(f = caso), expand.grid(..., stringsAsFactors = FALSE)))
}

# Cada familia, con su nombre en R y sus parámetros en el orden de R.
SORTEOS <- list(
  exp = function() entre(1e-6, 100),
  gamma = function() c(entre(0.2, 50), entre(1e-6, 100)),
  weibull = function() c(entre(0.3, 6), entre(0.01, 1e6)),
  lnorm = function() c(round(runif(1, -3, 14), 2), entre(0.1, 2.5)),
  lgamma = function() c(entre(0.5, 8), entre(0.8, 12)),
  pareto = function() c(entre(0.6, 9), entre(0.01, 1e6)),
  pareto1 = function() c(entre(0.6, 9), entre(0.01, 1e6)),
  beta = function() entre(0.5, 20, 2),
  unif = function() signif(cumsum(entre(1, 1e4, 2)), 7),
  chisq = function() entre(1, 60)
)
# La función «d», «p», «q», «m», «lev» o «mgf» de una familia, con sus parámetros ya puestos.
de <- function(prefijo, ley, parametros) {
  function(x, ...) do.call(paste0(prefijo, ley), c(list(x), as.list(parametros), list(...)))
}

limitado <- function(vez, orden, ley) {
  parametros <- SORTEOS[[ley]]()
  u <- signif(de("q", ley, parametros)(c(0.02, 0.5, 0.99, 0.99999)), 6)
  list(ley = ley, parametros = parametros, orden = orden, u = u,
       limitado = suppressWarnings(de("lev", ley, parametros)(u, order = orden)),
       momento = de("m", ley, parametros)(orden))
}
registrar("limitados", casos(limitado, vez = 1:5, orden = c(0.5, 1, 2, 3), ley = names(SORTEOS)))

cobertura <- function(con_limite, franquicia, por_perdida, ley, vez) {
  parametros <- SORTEOS[[ley]]()
  cuantil <- de("q", ley, parametros)
  proporcion <- entre(0.5, 1)
  inflacion <- round(runif(1, 0, 0.3), 2)
  deducible <- signif((1 + inflacion) * cuantil(runif(1, 0.05, 0.6)), 4)
  tope <- signif((1 + inflacion) * cuantil(runif(1, 0.8, 0.99)), 4)
  limite <- if (con_limite) tope else Inf
  # Tres pagos del tramo continuo, y los dos en que puede haber un átomo: el nulo y el máximo.
  restado <- if (franquicia) 0 else deducible
  y <- signif(proporcion * (deducible + c(0.1, 0.5, 0.9) * (tope - deducible) - restado), 6)
  atomos <- c(0, if (con_limite) proporcion * (limite - restado))
  condiciones <- list(deductible = deducible, franchise = franquicia, limit = limite,
                      coinsurance = proporcion, inflation = inflacion, per.loss = por_perdida)
  F <- do.call(coverage, c(list(cdf = paste0("p", ley)), condiciones))
  f <- do.call(coverage, c(list(pdf = paste0("d", ley), cdf = paste0("p", ley)), condiciones))
  en <- function(funcion, x) do.call(funcion, c(list(x), as.list(parametros)))
  list(ley = ley, parametros = parametros, deducible = deducible, limite = limite,
       proporcion = proporcion, inflacion = inflacion, franquicia = +franquicia,
       por_perdida = +por_perdida, y = y, cdf = en(F, y), pdf = en(f, y),
       atomos = atomos, pmf = en(f, atomos))
}
SI_Y_NO <- c(FALSE, TRUE)
registrar("coberturas", casos(cobertura, con_limite = SI_Y_NO, franquicia = SI_Y_NO, por_perdida = SI_Y_NO,
                              ley = c("exp", "gamma", "weibull", "lnorm", "lgamma", "pareto", "pareto1"), vez = 1:2))

panjer <- function(discretizacion, frecuencia, ley) {
  parametros <- SORTEOS[[ley]]()
  conteo <- switch(frecuencia,
    poisson = list(lambda = entre(0.1, 30)),
    binomial = list(size = sample(5:60, 1), prob = entre(0.01, 0.4)),
    geometric = list(prob = entre(0.1, 0.9)),
    "negative binomial" = list(size = entre(0.5, 10), prob = entre(0.3, 0.9)))
  paso <- 2^round(log2(de("q", ley, parametros)(0.9) / 6))
  F <- de("p", ley, parametros)
  E <- de("lev", ley, parametros)
  # La severidad llega más lejos que el total, así que su último punto no interviene.
  masas <- discretize(F(x), from = 0, to = 200 * paso, step = paso, method = discretizacion, lev = E(x))
  total <- suppressWarnings(do.call(aggregateDist, c(
    list("recursive", model.freq = frecuencia, model.sev = masas, tol = 0, maxit = 150), conteo)))
  k <- c(0, 1, 5, 20, 60)
  list(ley = ley, parametros = parametros, frecuencia = frecuencia, conteo = unlist(conteo),
       discretizacion = discretizacion, paso = paso, k = k, masas = diff(total)[k + 1], cdf = total(k))
}
registrar("panjer", casos(panjer, discretizacion = c("upper", "lower", "rounding", "unbiased"),
                          frecuencia = c("poisson", "binomial", "geometric", "negative binomial"),
                          ley = c("exp", "gamma", "weibull", "lnorm", "pareto")))

# Una mezcla de gammas, con su escala de dinero, la tasa de siniestros y una prima con carga positiva.
cartera <- function(formas) {
  cortes <- sort(sample(99, length(formas) - 1))
  pesos <- diff(c(0, cortes, 100)) / 100
  tasas <- signif(entre(1e-3, 10) * entre(1, 8, length(formas)), 3)
  tasa <- entre(0.1, 100)
  list(pesos = pesos, formas = formas, tasas = tasas, tasa = tasa,
       prima = signif(tasa * sum(pesos * formas / tasas) * (1 + entre(0.03, 1.5)), 4))
}

ajuste <- function(vez, componentes, retencion) {
  m <- cartera(entre(0.5, 6, componentes))
  # adjCoef evalúa sus funciones en el entorno global.
  fgm <<- function(t) sum(m$pesos * mgfgamma(retencion * t, m$formas, m$tasas))
  espera <<- function(t) mgfexp(t, m$tasa)
  R <- adjCoef(fgm(x), espera(x), premium.rate = m$prima, upper.bound = min(m$tasas) / retencion)
  c(m, list(retencion = retencion, R = as.numeric(R)))
}
registrar("ajuste", casos(ajuste, vez = 1:10, componentes = 1:3, retencion = c(1, 0.8)))

# Tipo fase: cada gamma de forma entera es una cadena de fases. En "serie" se suman en vez de mezclarse.
ruina <- function(vez, componentes, tipo) {
  m <- cartera(if (tipo == "erlang") sample(2:4, componentes, TRUE) else rep(1, componentes + (tipo == "serie")))
  if (tipo == "serie") m$prima <- signif(m$tasa * sum(1 / m$tasas) * (1 + entre(0.03, 1.5)), 4)
  salidas <- rep(m$tasas, m$formas)
  n <- length(salidas)
  ultimas <- if (tipo == "serie") n else cumsum(m$formas)
  siguen <- setdiff(seq_len(n), ultimas)
  matriz <- diag(-salidas, n)
  matriz[cbind(siguen, siguen + 1)] <- salidas[siguen]
  inicial <- replace(numeric(n), c(1, head(ultimas, -1) + 1), if (tipo == "serie") 1 else m$pesos)
  psi <- ruin("phase-type", list(prob = inicial, rates = matriz), "exponential", list(rate = m$tasa), m$prima)
  u <- signif(c(0, 0.3, 2, 10, 50) * m$prima / m$tasa, 3)
  c(list(tipo = tipo), m, list(u = u, psi = psi(u)))
}
registrar("ruina", c(casos(ruina, vez = 1:8, componentes = 1:3, tipo = c("exponencial", "erlang")),
                     casos(ruina, vez = 1:2, componentes = 1:3, tipo = "serie")))
