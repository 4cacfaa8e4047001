# Registra en valores/cm.csv lo que calcula cm, del paquete actuar de R, con carteras sorteadas y con
# los datos de Hachemeister. Las pruebas leen ese archivo y no necesitan R.
#
# Uso, desde la raíz: Rscript tests/experiencia/registrar.R

suppressPackageStartupMessages(library(actuar))
set.seed(1970)
texto <- function(x) paste(sprintf("%.15g", x), collapse = " ")

caso <- function(x, m) {
  n <- ncol(x)
  cartera <- data.frame(riesgo = seq_len(nrow(x)), x = x, m = m)
  ajuste <- eval(bquote(cm(~riesgo, cartera, ratios = .(1 + 1:n), weights = .(1 + n + 1:n))))
  columnas <- list(nrow(x), t(x), t(m), ajuste$means[[1]], ajuste$unbiased, ajuste$cred, predict(ajuste))
  gsub("NA", "nan", paste(vapply(columnas, texto, ""), collapse = ","))
}

sorteado <- function(riesgos, periodos) {
  m <- matrix(sample(1:200, riesgos * periodos, TRUE), riesgos)
  x <- signif(matrix(rgamma(length(m), m / 5, m / 5), riesgos) * rlnorm(riesgos, runif(1, -3, 12), 0.6), 4)
  falta <- col(x) > 2 & runif(length(x)) < 0.3
  x[falta] <- m[falta] <- NA
  caso(x, m)
}

writeLines(c(
  sprintf("# actuar %s en R %s; lo escribe registrar.R", packageVersion("actuar"), getRversion()),
  "riesgos,razones,pesos,media,varianzas,z,primas",
  caso(hachemeister[, 2:13], hachemeister[, 14:25]),
  mapply(sorteado, rep(c(3, 5, 9), 4), rep(c(3, 4, 6, 8), each = 3))
), "tests/experiencia/valores/cm.csv")
