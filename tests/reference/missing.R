source("tests/reference/save.R")
library(FactoMineR)

# A fixed pattern of skipped questions, which the test repeats, and drop-outs in the last rows.
habits <- dataset("tea")[, 13:18]
habits[(3 * row(habits) + 5 * col(habits)^2) %% 7 == 0] <- NA
habits[241:300, 4:6] <- NA
for (j in seq_along(habits))
  habits[[j]] <- factor(habits[[j]], sort(levels(habits[[j]]), method = "radix"))

# "Average" fails without weights and a supplementary row. An empty row leaves the shares as they are.
r <- MCA(rbind(habits, NA), ind.sup = 301, row.w = rep(1, 300), ncp = 3,
         na.method = "Average", graph = FALSE)
aids <- c("coord", "cos2", "contrib")
save_reference("missing", list(eig = r$eig[, 1], ind = lapply(r$ind[aids], tail, 70),
                               var = r$var[aids]), "FactoMineR")
