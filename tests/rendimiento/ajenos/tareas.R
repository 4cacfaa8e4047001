# Las tareas de pares.py, hechas con actuar.
# Lee el nombre de una tarea por línea, y responde con sus segundos de CPU y sus valores.

suppressPackageStartupMessages(library(actuar))

PUNTOS <- 2^14
PASO <- 200
# La recursión se detiene en el último punto o al acumular 1 - `tol`.
total <- function(masas, tol) {
  suppressWarnings(aggregateDist("recursive", model.freq = "poisson", model.sev = masas, lambda = 100,
                                 x.scale = PASO, maxit = PUNTOS - 1, tol = tol))
}
panjer <- function() {
  masas <- discretize(plnorm(x, 7, 1.5), 0, PUNTOS * PASO, PASO, method = "rounding")
  diff(total(masas, tol = 0))[1 + c(0, 10, 1000, PUNTOS - 1)]
}
# actuar pide la retícula. El TVaR sale de la media y de las masas hasta el VaR, sin recorrer la cola.
lognormal <- function() {
  masas <- discretize(plnorm(x, 7, 1.5), 0, PUNTOS * PASO, PASO, method = "unbiased", lev = levlnorm(x, 7, 1.5))
  S <- total(masas, tol = 0.004)
  var <- unname(VaR(S, 0.995))
  c(var, var + (100 * mlnorm(1, 7, 1.5) - var + sum(diff(S) * pmax(var - knots(S), 0))) / 0.005)
}
mezcla <- function() {
  psi <- ruin("exponential", list(rate = c(3, 7), weights = c(0.5, 0.5)), "exponential", list(rate = 1), 1 / 3)
  psi(1:1000 / 50)
}
LIMITES <- seq(100, 1e5, length.out = 1e6)
TAREAS <- list(
  actuar_lognormal = lognormal,
  actuar_panjer = panjer,
  actuar_limitadas = function() levlnorm(LIMITES, 7, 1.5)[c(1, 1e6)],
  actuar_mezcla = mezcla
)

entrada <- file("stdin", "r")
while (length(nombre <- readLines(entrada, 1))) {
  # El reloj de R cuenta milisegundos: una tarea breve se repite.
  inicio <- proc.time()
  veces <- 0
  repeat {
    valores <- TAREAS[[nombre]]()
    veces <- veces + 1
    segundos <- sum((proc.time() - inicio)[1:2])
    if (segundos >= 0.05) break
  }
  cat(sprintf("%.17g", c(segundos / veces, valores)), "\n")
  flush(stdout())
}
