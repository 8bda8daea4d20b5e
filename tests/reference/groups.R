source("tests/reference/save.R")
library(MASS)
library(ade4)

by_lda <- function(x, g, prior = as.vector(table(g)) / length(g)) {
  fit <- lda(x, g)
  c(fit[c("scaling", "means", "svd")], list(
    rows = predict(fit)$x,
    posterior = predict(fit)$posterior,
    with_priors = predict(lda(x, g, prior = prior))$posterior,
    left_out = lda(x, g, prior = prior, CV = TRUE)$posterior))
}
by_manova <- function(x, g) {
  fit <- manova(as.matrix(x) ~ g)
  tests <- c("Wilks", "Pillai", "Hotelling-Lawley", "Roy")
  list(tests = t(sapply(tests, function(test) summary(fit, test = test)$stats[1, -1])),
       anova = t(sapply(summary.aov(fit), function(a) unlist(a[1, c(2, 4, 5)]))),
       within = summary(fit)$SS$Residuals / nrow(x))
}
some <- function(x) head(x, 40)  # of the rows of a long table
by_ade4 <- function(first, g, d = discrimin(first, g, scannf = FALSE)) {
  b <- bca(first, g, scannf = FALSE)
  w <- wca(first, g, scannf = FALSE)
  list(afd = c(unclass(d)[c("eig", "fa", "va", "gc", "cp")], list(li = some(d$li))),
       between = c(unclass(b)[c("eig", "ratio", "li", "co")], list(ls = some(b$ls))),
       within = c(unclass(w)[c("eig", "ratio", "co")], list(li = some(w$li))))
}

beetles <- dataset("beetles")
cattle <- dataset("cattle")
crabs <- dataset("crabs")
kind <- factor(paste0(crabs$sp, crabs$sex))
uneven <- c(1:20, 51:100, 101:135, 151:160)
logs <- bicenter.wt(log(crabs[3:7]))
trout <- dataset("trout")
proteins <- dataset("proteins")
birds <- dataset("birds")
habitat <- factor(paste(birds$region, birds$stage))
of_counts <- function(x, g) {
  by_ade4(dudi.coa(x, scannf = FALSE), g, discrimin.coa(x, g, scannf = FALSE))
}

# Each step adds the column that gives the least Wilks's lambda.
chosen <- integer()
wilks <- function(j) {
  x <- as.matrix(beetles[1 + j])
  det(crossprod(resid(lm(x ~ beetles$species)))) / det(crossprod(scale(x, scale = FALSE)))
}
for (step in 1:6) {
  left <- setdiff(1:6, chosen)
  chosen <- c(chosen, left[which.min(sapply(left, function(j) wilks(c(chosen, j))))])
}
partial_f <- function(k) {
  x <- as.matrix(beetles[1 + chosen[seq_len(k)]])
  unlist(anova(lm(x[, k] ~ x[, -k]), lm(x[, k] ~ x[, -k] + beetles$species))[2, 5:6])
}

save_reference("groups", list(
  lda = list(beetles = by_lda(beetles[-1], beetles$species, c(0.5, 0.2, 0.3)),
             cattle = by_lda(cattle[1:6], cattle$breed, c(0.9, 0.1)),
             crabs = by_lda(crabs[uneven, 3:7], kind[uneven], rep(0.25, 4))),
  manova = list(beetles = by_manova(beetles[-1], beetles$species),
                cattle = by_manova(cattle[1:6], cattle$breed),
                crabs = by_manova(crabs[uneven, 3:7], kind[uneven])),
  ade4 = list(
    beetles = by_ade4(dudi.pca(beetles[-1], scannf = FALSE), beetles$species),
    weighted = by_ade4(dudi.pca(beetles[-1], row.w = (1:74) / sum(1:74), scannf = FALSE),
                       beetles$species),
    logs = by_ade4(dudi.pca(logs, scale = FALSE, scannf = FALSE), kind),
    ornaments = by_ade4(dudi.acm(trout[59:73], scannf = FALSE), trout$gen),
    mixed = by_ade4(dudi.hillsmith(trout[54:62], scannf = FALSE), trout$gen),
    proteins = of_counts(proteins[1:20], proteins$location),
    birds = of_counts(birds[-(1:2)], habitat)),
  stepwise = list(columns = names(beetles)[1 + chosen],
                  wilks = sapply(1:6, function(k) wilks(chosen[seq_len(k)])),
                  partial = t(sapply(2:6, partial_f)))
), c("MASS", "ade4"))
