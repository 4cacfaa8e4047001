# Registra en valores/ lo que calculan los paquetes survival y fitdistrplus de R sobre datos sorteados con
# semilla fija. test_contra_r.py lee esos archivos y no necesita R.
#
# Uso, desde la raíz: Rscript tests/aplicaciones/registrar.R
# (en Debian: apt-get install r-cran-survival r-cran-fitdistrplus r-cran-actuar)

suppressPackageStartupMessages({ library(survival); library(fitdistrplus); library(actuar) })
set.seed(1958)

texto <- function(x) if (is.numeric(x)) paste(sprintf("%.14g", x), collapse = " ") else x
registrar <- function(nombre, paquete, filas) {
  writeLines(c(
    sprintf("# %s %s en R %s; lo escribe registrar.R", paquete, packageVersion(paquete), getRversion()),
    paste(names(filas[[1]]), collapse = ","),
    vapply(filas, function(fila) paste(vapply(fila, texto, ""), collapse = ","), "")
  ), file.path("tests/aplicaciones/valores", paste0(nombre, ".csv")))
}

# Con pocos decimales hay empates entre muertes, censuras y entradas. Las edades son múltiplos de 1/paso.
vidas <- function(n, paso, tardias) {
  entradas <- 60 + tardias * round(paso * runif(n, 0, 4)) / paso * (runif(n) < 0.6)
  muerte <- ceiling(paso * rweibull(n, 1.5, 6)) / paso
  retiro <- ceiling(paso * runif(n, 0, 9)) / paso
  list(entradas = entradas, salidas = entradas + pmin(muerte, retiro), eventos = as.numeric(muerte <= retiro))
}
curva <- function(n, paso, tardias) {
  d <- vidas(n, paso, tardias)
  ajuste <- function(tipo) survfit(Surv(entradas, salidas, eventos) ~ 1, d, conf.type = tipo, conf.int = 0.9)
  k <- ajuste("log-log"); lineal <- ajuste("plain"); log <- ajuste("log")
  j <- k$n.event > 0 & k$surv > 0
  anios <- pyears(Surv(salidas - entradas, eventos) ~ tcut(entradas, 60:75), d, scale = 1)
  c(d, list(t = k$time[j], en_riesgo = k$n.risk[j], sf = k$surv[j], error = (k$surv * k$std.err)[j],
            loglog = c(k$lower[j], k$upper[j]), lineal = c(lineal$lower[j], lineal$upper[j]),
            log = c(log$lower[j], log$upper[j]), acumulada = k$cumhaz[j], error_acumulada = k$std.chaz[j],
            exposicion = as.vector(anios$pyears), muertes = as.vector(anios$event)))
}
registrar("curvas", "survival", do.call(Map, c(curva, expand.grid(n = c(25, 80), paso = c(1, 4, 64), tardias = 0:1))))

# Los parámetros de cada familia, con sus nombres de R, en el orden en que los lee la prueba.
FAMILIAS <- list(
  gamma = list(shape = 2, rate = 0.5), weibull = list(shape = 1.4, scale = 5),
  lnorm = list(meanlog = 1, sdlog = 0.8), llogis = list(shape = 3, scale = 4),
  burr = list(shape1 = 1.2, shape2 = 2.5, scale = 4), invgamma = list(shape = 4, scale = 10),
  invgauss = list(mean = 4, shape = 6), pareto = list(shape = 2, scale = 5)
)
FINO <- list(reltol = 1e-15, maxit = 20000)
ajuste <- function(familia, caso) {
  p <- FAMILIAS[[familia]]
  x <- signif(do.call(paste0("r", familia), c(list(70), p)), 4)
  limite <- if (caso == "censurada") signif(quantile(x, 0.85, names = FALSE), 3) else Inf
  cortes <- c(0, 1.5, 2.5, 4, 7, Inf)
  celda <- findInterval(x, cortes, left.open = TRUE)
  intervalos <- if (caso == "agrupada") data.frame(left = cortes[celda], right = cortes[celda + 1]) else
    data.frame(left = pmin(x, limite), right = ifelse(x >= limite, Inf, x))
  intervalos$right[is.infinite(intervalos$right)] <- NA
  niveles <- seq(0.2, 0.8, length.out = length(p))
  f <- suppressWarnings(switch(caso,
    completa = fitdist(x, familia, start = p, control = FINO),
    fija = fitdist(x, familia, start = p[-1], fix.arg = p[1], optim.method = "BFGS", control = FINO),
    percentiles = fitdist(x, familia, "qme", probs = niveles, qtype = 6, start = p, control = FINO),
    momentos = fitdist(x, familia, "mme"),
    fitdistcens(intervalos, familia, start = p, control = FINO)))
  g <- if (caso == "completa") gofstat(f, chisqbreaks = cortes[2:5])
  list(familia = familia, caso = caso, x = x, limite = limite, fijo = p[[1]], parametros = f$estimate,
       errores = if (caso %in% c("percentiles", "momentos")) numeric() else f$sd, log_verosimilitud = f$loglik,
       bondad = as.numeric(c(g$ks, g$ad, g$chisq, g$chisqpvalue)))
}
casos <- rbind(
  expand.grid(familia = names(FAMILIAS), caso = c("completa", "censurada", "fija"), stringsAsFactors = FALSE),
  expand.grid(familia = c("gamma", "weibull", "lnorm", "llogis", "invgamma"), caso = c("agrupada", "percentiles"),
              stringsAsFactors = FALSE),
  data.frame(familia = c("gamma", "lnorm"), caso = "momentos"))
registrar("ajustes", "fitdistrplus", unname(do.call(Map, c(ajuste, casos))))
